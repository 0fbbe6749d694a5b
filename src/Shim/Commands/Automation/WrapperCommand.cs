using GoShim.Automation.Wrapper;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Automation;

internal static class WrapperCommand
{
    private static readonly Flag Version = new("version", "Pin this release of goshim, not the running one", "X.Y.Z");

    public static CommandSpec Spec =>
        new(
            "wrapper",
            "",
            "Write the scripts gow, gow.ps1 and gow.cmd, which build this repository without an installed Go or goshim",
            "wrapper",
            Run
        )
        {
            Flags = [Version],
        };

    private static int Run(Invocation call)
    {
        var version = call.VersionValue(Version) ?? CompositionRoot.Build.Version;
        var written = call.Parts.ProjectEditor.Edit(
            call.Project.Root,
            edit => WrapperWriter.Write(edit, call.Project.Root, call.Parts.UpdateFeed, version),
            mayRedo: false
        );
        call.Terminal.Print(Table.Lines(written.Select(path => $"wrote {path}, for goshim {version}")));
        return ExitCode.Done;
    }
}
