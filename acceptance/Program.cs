using System.Reflection;

namespace GoShim.Acceptance;

/// <summary>What is being tested.</summary>
/// <param name="File">A goshim for this system.</param>
/// <param name="Through">A program that starts it, such as an emulator; null for none.</param>
public sealed record Subject(string File, string Through);

/// <summary>Runs every case against one goshim file, on whatever system this is.</summary>
public static class Program
{
    private const string Usage = "usage: GOSHIM-FILE [--through PROGRAM] [--skip CASE=REASON]...";

    private static readonly Type[] Groups = [typeof(LaunchCases), typeof(TrustCases), typeof(SetupCases)];

    public static int Main(string[] words)
    {
        if (FakeGo.IsThisProcess)
            return FakeGo.Act(words);
        if (words is [CtrlC.HelperFlag, var process])
            return CtrlC.SendToConsoleOf(int.Parse(process));

        var cases = Groups.SelectMany(group => group.GetMethods(BindingFlags.Public | BindingFlags.Static)).ToList();
        var options = words.Skip(1).Chunk(2).ToLookup(pair => pair[0], pair => pair[^1]);
        var skips = options["--skip"]
            .Select(skip => skip.Split('=', 2))
            .ToDictionary(skip => skip[0], skip => skip[^1]);
        var hasUnknown =
            options.Any(option => option.Key is not ("--skip" or "--through"))
            || skips.Keys.Except(cases.Select(each => each.Name)).Any();
        if (words.Length % 2 == 0 || hasUnknown || !File.Exists(words[0]))
        {
            Console.Error.WriteLine($"{Usage}\ncases: {string.Join(' ', cases.Select(each => each.Name))}");
            return 2;
        }

        CtrlC.StopIgnoring();
        var subject = new Subject(Path.GetFullPath(words[0]), options["--through"].FirstOrDefault());
        foreach (var (name, reason) in skips)
            Console.WriteLine($"skip {name}: {reason}");
        var outcomes = cases
            .Where(each => !skips.ContainsKey(each.Name))
            .Select(each => Passes(each, subject))
            .ToList();
        var failed = outcomes.Count(passed => !passed);
        Console.WriteLine($"{outcomes.Count - failed} passed, {failed} failed, {skips.Count} skipped");
        return failed == 0 ? 0 : 1;
    }

    private static bool Passes(MethodInfo each, Subject subject)
    {
        try
        {
            using var machine = new Machine(subject);
            each.CreateDelegate<Action<Machine>>()(machine);
            Console.WriteLine($"ok   {each.Name}");
            return true;
        }
        catch (Exception failure)
        {
            Console.WriteLine($"FAIL {each.Name}: {failure}");
            return false;
        }
    }
}
