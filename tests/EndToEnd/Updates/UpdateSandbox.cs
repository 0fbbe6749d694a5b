using GoShim.Core.OwnReleases;

namespace GoShim.Tests.Updates;

/// <summary>An installed goshim, a throw-away key, and a release site. A release here is the native binary with another version written into it.</summary>
public abstract class UpdateSandbox : Sandbox
{
    protected UpdateSandbox()
    {
        Env["GOSHIM_UPDATE_KEYS"] = Run($"goshim release keygen --key {Key}").Line;
        Env["GOSHIM_UPDATE_URL"] = $"{Site.Url}/releases";
        Site.Fault = (request, reply) =>
            request.Path.StartsWith("/releases/", StringComparison.Ordinal) ? Reply.OfFile(Root + request.Path) : reply;
    }

    protected string Key => $"{Root}/release.key";
    protected string Installed => $"{Home}/bin/goshim";
    protected string InstalledVersion => Run($"{Quote(Installed)} --version").Line.Split(' ')[1];
    protected static string Asset => OwnBuild.AssetName;

    protected void Install(string version)
    {
        Run(
                $"install -m 755 {Write($"{Root}/first.bytes", BinaryOf(version))} {Root}/first && {Root}/first setup --no-modify-path"
            )
            .Ok();
        Env["PATH"] = $"{Home}/bin:{Env["PATH"]}";
    }

    /// <summary>Signs a release, makes it the latest, and gives its folder.</summary>
    protected string Publish(string version, byte[] program = null, string name = null)
    {
        var folder = Path.GetDirectoryName(
            Write($"{Root}/releases/download/v{version}/{name ?? Asset}", program ?? BinaryOf(version))
        );
        Run(
                $"{Bin}/goshim release sign {folder} --version {version} --key {Key} && mkdir -p {Root}/releases/latest && ln -sfn {folder} {Root}/releases/latest/download"
            )
            .Ok();
        return folder;
    }

    /// <summary>Changes a text that is compiled into a goshim, such as its version. The new one must not be longer.</summary>
    public static byte[] WithConstant(byte[] program, string own, string wanted)
    {
        Assert.InRange(wanted.Length, 0, own.Length);
        // In the file, a string constant is its length and then its UTF-16.
        static byte[] Constant(string text) => Encoding.Unicode.GetBytes($"{(char)text.Length}\0{text}\0");
        var place = program.AsSpan(program.AsSpan().IndexOf(Constant(own)), Constant(own).Length);
        place.Clear();
        Constant(wanted).CopyTo(place);
        return program;
    }

    protected byte[] BinaryOf(string version)
    {
        var own = Run($"{Bin}/goshim --version").Line.Split(' ')[1];
        return WithConstant(File.ReadAllBytes(NativeBinary.Path), own, version);
    }
}
