using GoShim.Core.Files;

namespace GoShim.Automation.Releases.Packaging;

/// <summary>PROGRAM-OS-ARCH[.exe]: bare programs, named as goshim's own self-update expects them.</summary>
internal sealed class BinaryFormat : IPackageFormat
{
    public string Name => "binary";

    public static string FileName(BuiltProgram program, TargetBuild build) =>
        $"{program.Name}-{build.Suffix}{build.Platform.ExecutableSuffix}";

    public IEnumerable<string> FileNames(Product product, TargetBuild build) =>
        build.Programs.Select(program => FileName(program, build));

    public void Write(Product product, TargetBuild build, string folder)
    {
        foreach (var program in build.Programs)
        {
            var path = Path.Join(folder, FileName(program, build));
            AtomicFile.Write(path, File.ReadAllBytes(program.Path), AtomicFile.Executable, durable: false);
        }
    }
}
