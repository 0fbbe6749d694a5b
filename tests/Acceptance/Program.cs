using System.Reflection;
using Xunit.Sdk;

namespace GoShim.Tests.Acceptance;

/// <summary>What is being tested.</summary>
/// <param name="File">A goshim for this system.</param>
/// <param name="Through">A program that starts it, such as an emulator; null for none.</param>
/// <param name="Scratch">A temporary folder for the whole run.</param>
public sealed record Subject(string File, string Through, string Scratch)
{
    /// <summary>planted.c, compiled for that system; null to compile it with this machine's compiler.</summary>
    public string Library { get; init; }

    /// <summary>A download page with real toolchains; null for none.</summary>
    public string RealOrigin { get; init; }

    /// <summary>A GOCACHE that other suites have warmed; null for a new one.</summary>
    public string BuildCache { get; init; }
}

/// <summary>Runs every case against one goshim file, on whatever system this is.</summary>
public static class Program
{
    private const string Usage =
        "usage: GOSHIM-FILE [--through PROGRAM] [--library FILE] [--real-origin URL|testbed] "
        + "[--only CASE]... [--skip CASE=REASON]...";

    /// <summary>xunit puts this before the reason for a skip.</summary>
    private const string SkipMarker = "$XunitDynamicSkip$";

    private static readonly Type[] Groups =
    [
        typeof(LaunchCases),
        typeof(TrustCases),
        typeof(SetupCases),
        typeof(SystemCases),
    ];

    private static readonly string[] Options = ["--through", "--library", "--real-origin", "--only", "--skip"];

    public static IReadOnlyList<MethodInfo> Cases { get; } =
    [.. Groups.SelectMany(group => group.GetMethods(BindingFlags.Public | BindingFlags.Static))];

    public static int Main(string[] words)
    {
        if (WindowsFakeGo.IsThisProcess)
            return WindowsFakeGo.Act(words);
        if (words is [CtrlC.HelperFlag, var process])
            return CtrlC.SendToConsoleOf(int.Parse(process));

        var names = Cases.Select(each => each.Name).ToList();
        var options = words.Skip(1).Chunk(2).ToLookup(pair => pair[0], pair => pair[^1]);
        var skips = options["--skip"]
            .Select(skip => skip.Split('=', 2))
            .ToDictionary(skip => skip[0], skip => skip[^1]);
        var only = options["--only"].ToList();
        var hasUnknown =
            options.Any(option => !Options.Contains(option.Key)) || skips.Keys.Concat(only).Except(names).Any();
        if (words.Length % 2 == 0 || hasUnknown || !File.Exists(words[0]))
        {
            Console.Error.WriteLine($"{Usage}\ncases: {string.Join(' ', names)}");
            return 2;
        }

        var scratch = Directory.CreateTempSubdirectory("goshim-accept-").FullName;
        if (OperatingSystem.IsWindows())
            WindowsFakeGo.Prepare(scratch);
        var subject = new Subject(Path.GetFullPath(words[0]), options["--through"].FirstOrDefault(), scratch)
        {
            Library = options["--library"].Select(Path.GetFullPath).FirstOrDefault(),
            RealOrigin = options["--real-origin"].Select(UrlOfOrigin).FirstOrDefault(),
            BuildCache = options["--real-origin"].Contains("testbed") ? Testbed.Shared.BuildCache : null,
        };
        foreach (var (name, reason) in skips)
            Console.WriteLine($"skip {name}: {reason}");
        var outcomes = Cases
            .Where(each => only.Count == 0 || only.Contains(each.Name))
            .Where(each => !skips.ContainsKey(each.Name))
            .Select(each => Passes(each, subject))
            .ToList();
        TryDelete(scratch);
        var failed = outcomes.Count(passed => passed == false);
        var skipped = skips.Count + outcomes.Count(passed => passed is null);
        Console.WriteLine($"{outcomes.Count(passed => passed == true)} passed, {failed} failed, {skipped} skipped");
        return failed == 0 ? 0 : 1;
    }

    private static string UrlOfOrigin(string origin) => origin == "testbed" ? $"{Testbed.Shared.Url}/dl/" : origin;

    private static void TryDelete(string folder)
    {
        try
        {
            Directory.Delete(folder, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Windows keeps a program's file for a moment after it ends.
        }
    }

    /// <returns>Null if it was skipped.</returns>
    private static bool? Passes(MethodInfo each, Subject subject)
    {
        try
        {
            using var machine = new Machine(subject);
            each.CreateDelegate<Action<Machine>>()(machine);
            Console.WriteLine($"ok   {each.Name}");
            return true;
        }
        catch (SkipException skip)
        {
            Console.WriteLine($"skip {each.Name}: {skip.Message.Replace(SkipMarker, "")}");
            return null;
        }
        catch (Exception failure)
        {
            Console.WriteLine($"FAIL {each.Name}: {failure}");
            return false;
        }
    }
}
