using GoShim.Automation.Wrapper;
using GoShim.Core;
using GoShim.Core.Projects;
using GoShim.Core.Versions;
using GoShim.Shim.Cli;
using GoShim.Shim.Output;

namespace GoShim.Shim.Commands.Projects;

internal static class InitCommand
{
    private static readonly Flag CI = new(
        "ci",
        "Add a CI workflow that tests each push, audits weekly and releases each tag; NAME must be github",
        "NAME"
    );
    private static readonly Flag Wrapper = new(
        "wrapper",
        "Add the gow scripts, which build the project without an installed Go or goshim"
    );

    public static CommandSpec Spec =>
        new(
            "init",
            "[REQUEST]",
            "Set up this project: pin its Go version, write a lock file, and add build, test and vet tasks",
            "init --ci github",
            Run
        )
        {
            Flags = [CI, Wrapper],
            Completes = Operand.Request,
        };

    private static int Run(Invocation call)
    {
        var request = call.Operands is [var text] ? call.RequestOf(text) : null;
        if (call.Value(CI) is not (null or "github"))
            throw call.Misuse($"there is no workflow for {Wording.Quote(call.Value(CI)!)}", "give --ci github");

        var done = call.Parts.ProjectEditor.Edit(call.Project.Start, edit => Start(call, request, edit));
        call.Terminal.Advise(call.Parts.ProjectStarter.Advise());
        return call.Print(done.Count == 0 ? "this project is set up already" : string.Join('\n', done));
    }

    private static List<string> Start(Invocation call, Request? request, ProjectEdit edit)
    {
        List<string> written = [];
        if (call.Has(Wrapper) && !WrapperWriter.IsIn(call.Project.Root))
            written.AddRange(
                WrapperWriter.Write(edit, call.Project.Root, call.Parts.UpdateFeed, CompositionRoot.Build.Version)
            );
        var done = call.Parts.ProjectStarter.Start(request);
        var pinnedFolder = Path.GetDirectoryName(call.Project.PinPath)!;
        var workflow = call.Has(CI) ? call.Parts.WorkflowWriter.Write(edit, call.Project, pinnedFolder) : null;
        if (workflow is not null)
            written.Add(workflow);

        done.AddRange(written.Select(path => $"wrote {path}"));
        return done;
    }
}
