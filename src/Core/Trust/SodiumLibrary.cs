using System.Reflection;
using System.Runtime.InteropServices;
using GoShim.Core.Host;

namespace GoShim.Core.Trust;

/// <summary>
/// NSec needs libsodium, which exists only as a shared library. The executable carries it as a resource, and it is
/// loaded from memory or from goshim's own folder: never from a shared temp folder, where another user could swap it.
/// </summary>
internal static class SodiumLibrary
{
    private const string Name = "libsodium";
    private static readonly Lock Gate = new();
    private static bool prepared; // A process can set an assembly's resolver only once.

    public static void Prepare(Func<string> folder)
    {
        lock (Gate)
        {
            if (prepared)
                return;
            // Without the resource, as under the tests' runner, the usual search finds the package's copy.
            using var resource = Assembly.GetEntryAssembly()?.GetManifestResourceStream(Name);
            if (resource is not null)
            {
                var content = new byte[resource.Length];
                resource.ReadExactly(content);
                var handle = FromMemory(content) ?? FromFolder(content, folder());
                NativeLibrary.SetDllImportResolver(typeof(NSec.Cryptography.Key).Assembly, (name, _, _) =>
                    name == Name ? handle : 0
                );
            }
            prepared = true;
        }
    }

    private static nint? FromMemory(byte[] content)
    {
        const uint CloseOnExec = 1;
        if (!OperatingSystem.IsLinux())
            return null;
        var descriptor = Libc.CreateMemoryFile(NativeText.Encode(Name), CloseOnExec);
        if (descriptor < 0 || !Libc.WriteAll(descriptor, content))
            return null;
        return NativeLibrary.TryLoad($"/proc/self/fd/{descriptor}", out var handle) ? handle : null;
    }

    private static string Extension()
    {
        if (OperatingSystem.IsWindows())
            return ".dll";
        return OperatingSystem.IsMacOS() ? ".dylib" : ".so";
    }

    private static nint FromFolder(byte[] content, string folder)
    {
        var path = Path.Join(folder, $"{Name}-{Sha256.Of(content)[..16]}{Extension()}");
        if (!FileReader.Read(path, Limits.ModuleFile).AsSpan().SequenceEqual(content))
            AtomicFile.Write(path, content, AtomicFile.Executable);
        return NativeLibrary.TryLoad(path, out var handle)
            ? handle
            : throw new GoShimException(
                $"cannot load {path}, which checks signatures",
                "put GOSHIM_HOME on a disk that allows programs to run"
            );
    }
}
