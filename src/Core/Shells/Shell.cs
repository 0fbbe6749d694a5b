using GoShim.Core.Configuration;
using GoShim.Core.Files;

namespace GoShim.Core.Shells;

/// <summary>
/// The syntax of one shell, as much as is needed to put goshim first on PATH. Paths are quoted, so the shell never
/// interprets them as code.
/// </summary>
public abstract class Shell
{
    public static Shell Posix { get; } = new PosixShell();
    public static Shell Fish { get; } = new FishShell();
    public static Shell PowerShell { get; } = new PowerShellShell();
    public static Shell Nu { get; } = new NuShell();
    public static Shell Csh { get; } = new CShell();

    /// <summary>
    /// Finds the shell for a program name or path, such as "zsh" or "/bin/zsh". Null if the shell is not known.
    /// </summary>
    public static Shell? Named(string name) =>
        Path.GetFileNameWithoutExtension(name).ToLowerInvariant() switch
        {
            "sh" or "bash" or "zsh" or "dash" or "ksh" or "mksh" or "ash" => Posix,
            "fish" => Fish,
            "powershell" or "pwsh" => PowerShell,
            "nu" or "nushell" => Nu,
            "tcsh" or "csh" => Csh,
            _ => null,
        };

    /// <summary>The user's login shell, else the system's usual one.</summary>
    public static Shell OfUser(TrackedEnvironment environment) =>
        Named(LoginProgram(environment) ?? "") ?? (OperatingSystem.IsWindows() ? PowerShell : Posix);

    /// <summary>
    /// The user's login shell: $SHELL, or else the shell in /etc/passwd, because a container or cron may not set
    /// $SHELL.
    /// </summary>
    public static string? LoginProgram(TrackedEnvironment environment)
    {
        if (environment.Variable("SHELL") is { } named)
            return named;
        if (OperatingSystem.IsWindows())
            return null;
        var accounts = NativeText.Decode(FileReader.Read("/etc/passwd", Limits.ModuleFile) ?? []).Split('\n');
        var own = accounts
            .Select(line => line.Split(':'))
            .FirstOrDefault(fields => fields.Length == 7 && fields[2] == $"{Ownership.User}");
        return own?[6] is [_, ..] program ? program : null;
    }

    public abstract string Quote(string text);

    /// <summary>
    /// A one-line command that the user can type to apply <see cref="Activation"/> to the current shell session.
    /// </summary>
    public abstract string ActivationCommand(Home home, TrackedEnvironment environment);

    /// <param name="userFolder">
    /// If given, a path inside this folder is written relative to $HOME, so that the profile also works on another
    /// machine.
    /// </param>
    public string Activation(Home home, TrackedEnvironment environment, string? userFolder = null)
    {
        if (home.Bin.Contains(Path.PathSeparator))
            throw new GoShimException(
                $"{home.Bin} cannot be on PATH, because it holds a '{Path.PathSeparator}'",
                $"set {Home.Variable} to another folder"
            );
        var setHome = home.IsDefault(environment) ? "" : Export(Home.Variable, Spell(home.Root, userFolder)) + "\n";
        return setHome + PutFirstOnPath(Spell(home.Bin, userFolder)) + "\n";
    }

    /// <summary>Writes a path as one quoted word in this shell's syntax.</summary>
    public string Spell(string path, string? userFolder)
    {
        var user = userFolder?.TrimEnd('/');
        return user is [_, ..] && Paths.IsWithin(path, user) ? AfterHome(Quote(path[user.Length..])) : Quote(path);
    }

    /// <summary>A line for a start-up file that puts a folder last on PATH.</summary>
    public string AppendingToPath(string folder, string? userFolder) => PutLastOnPath(Spell(folder, userFolder));

    protected abstract string PutLastOnPath(string folder);

    protected abstract string Export(string variable, string word);

    protected abstract string PutFirstOnPath(string bin);

    protected virtual string AfterHome(string word) => $"\"$HOME\"{word}";

    private sealed class PosixShell : Shell
    {
        public override string Quote(string text) => $"'{text.Replace("'", @"'\''")}'";

        public override string ActivationCommand(Home home, TrackedEnvironment environment) =>
            $"eval \"$({Quote(home.Program("goshim"))} env sh)\"";

        protected override string Export(string variable, string word) => $"export {variable}={word}";

        protected override string PutLastOnPath(string folder) => $"export PATH=\"$PATH\":{folder}";

        protected override string PutFirstOnPath(string bin) =>
            $"case \"${{PATH-}}:\" in {bin}:*) ;; *) export PATH={bin}\"${{PATH:+:$PATH}}\" ;; esac";
    }

    private sealed class FishShell : Shell
    {
        public override string Quote(string text) => $"'{text.Replace(@"\", @"\\").Replace("'", @"\'")}'";

        public override string ActivationCommand(Home home, TrackedEnvironment environment) =>
            $"{Quote(home.Program("goshim"))} env fish | source";

        protected override string Export(string variable, string word) => $"set -gx {variable} {word}";

        protected override string PutLastOnPath(string folder) => $"set -gx PATH $PATH {folder}";

        protected override string PutFirstOnPath(string bin) =>
            $"test \"$PATH[1]\" = {bin}; or set -gx PATH {bin} $PATH";
    }

    private sealed class PowerShellShell : Shell
    {
        /// <summary>
        /// Uses only ASCII, because PowerShell decodes a program's output with the console's code page.
        /// </summary>
        public override string Quote(string text)
        {
            var quoted = $"'{string.Concat(text.Select(Escape))}'";
            return Ascii.IsValid(text) ? quoted : $"({quoted})";
        }

        public override string ActivationCommand(Home home, TrackedEnvironment environment) =>
            $"& {Quote(home.Program("goshim"))} env powershell | Out-String | iex";

        protected override string Export(string variable, string word) => $"$env:{variable} = {word}";

        protected override string PutLastOnPath(string folder) => $"$env:PATH += [IO.Path]::PathSeparator + {folder}";

        protected override string PutFirstOnPath(string bin) =>
            $"if (\"$env:PATH\".Split([IO.Path]::PathSeparator)[0] -cne {bin}) "
            + $"{{ $env:PATH = {bin} + [IO.Path]::PathSeparator + $env:PATH }}";

        protected override string AfterHome(string word) => $"($HOME + {word})";

        private static string Escape(char letter) =>
            letter switch
            {
                '\'' => "''",
                > '\x7f' => $"' + [char]0x{(int)letter:X} + '",
                _ => $"{letter}",
            };
    }

    private sealed class NuShell : Shell
    {
        public override string Quote(string text) => $"\"{text.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"";

        /// <summary>Nushell has no eval, so the command is the activation script itself, on one line.</summary>
        public override string ActivationCommand(Home home, TrackedEnvironment environment) =>
            Activation(home, environment).TrimEnd().Replace("\n", "; ");

        protected override string Export(string variable, string word) => $"$env.{variable} = {word}";

        protected override string PutLastOnPath(string folder) =>
            $"$env.PATH = ($env.PATH | split row (char esep) | append {folder})";

        protected override string PutFirstOnPath(string bin) =>
            $"$env.PATH = ($env.PATH | split row (char esep) | prepend {bin} | uniq)";

        protected override string AfterHome(string word) => $"($env.HOME + {word})";
    }

    /// <summary>
    /// csh and tcsh. Each line ends in a semicolon, because eval receives all the lines joined into one.
    /// </summary>
    private sealed class CShell : Shell
    {
        public override string Quote(string text) => $"'{text.Replace("'", @"'\''").Replace("!", @"\!")}'";

        public override string ActivationCommand(Home home, TrackedEnvironment environment) =>
            $"eval \"`{Quote(home.Program("goshim"))} env tcsh`\"";

        protected override string Export(string variable, string word) => $"setenv {variable} {word};";

        protected override string PutLastOnPath(string folder) => $"set -f path = ( $path:q {folder} )";

        protected override string PutFirstOnPath(string bin) => $"set -f path = ( {bin} $path:q );";
    }
}
