using System.IO.Compression;
using System.Reflection;
using System.Runtime.InteropServices;
using GoShim.Core.Files;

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
            // If there is no such resource, as under the test runner, .NET's default search finds the NuGet package's
            // copy.
            using var resource = Assembly.GetEntryAssembly()?.GetManifestResourceStream(Name);
            if (resource is not null)
            {
                var content = Decompress(resource);
                if (OperatingSystem.IsWindows())
                    ImportFromWindowsOwnRuntime(content);
                var handle = FromMemory(content) ?? FromFolder(content, folder());
                NativeLibrary.SetDllImportResolver(typeof(NSec.Cryptography.Key).Assembly, (name, _, _) =>
                    name == Name ? handle : 0
                );
            }
            prepared = true;
        }
    }

    private static byte[] Decompress(Stream resource)
    {
        using var packed = new GZipStream(resource, CompressionMode.Decompress);
        using var content = new MemoryStream();
        packed.CopyTo(content);
        return content.ToArray();
    }

    /// <summary>
    /// libsodium imports memcpy and a few other functions from the Visual C++ runtime, which a clean Windows install
    /// lacks. The C runtime in Windows 10 and later (ucrtbase.dll) exports the same functions, so this patches the
    /// imported DLL's name.
    /// </summary>
    private static void ImportFromWindowsOwnRuntime(Span<byte> library)
    {
        var missing = "VCRUNTIME140.dll\0"u8;
        var at = library.IndexOf(missing);
        if (at < 0)
            return;
        var name = library.Slice(at, missing.Length);
        name.Clear();
        "ucrtbase.dll"u8.CopyTo(name);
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
        try
        {
            return NativeLibrary.Load(path);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            Mounts.RequirePrograms(path);
            var reason = error.Message.TrimEnd().Split('\n')[^1];
            throw new GoShimException(
                $"cannot load {path}, which checks signatures: {reason}",
                "check that no policy or scanner forbids libraries in GOSHIM_HOME"
            );
        }
    }
}
