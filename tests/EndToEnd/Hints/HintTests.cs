namespace GoShim.Tests.Hints;

// Each script has a class of its own, so that the scripts run in parallel.

[Trait("Runs", "Once")]
public sealed class LockHintTests : HintScripts
{
    [Theory]
    [MemberData(nameof(NamesIn), "locks.txt")]
    public void Following_the_hint_fixes_the_problem(string name) => RunCase(name);
}

[Trait("Runs", "Once")]
public sealed class StoreHintTests : HintScripts
{
    [Theory]
    [MemberData(nameof(NamesIn), "store.txt")]
    public void Following_the_hint_fixes_the_problem(string name) => RunCase(name);
}

[Trait("Runs", "Once")]
public sealed class SelectionHintTests : HintScripts
{
    [Theory]
    [MemberData(nameof(NamesIn), "selection.txt")]
    public void Following_the_hint_fixes_the_problem(string name) => RunCase(name);
}

[Trait("Runs", "Once")]
public sealed class ToolHintTests : HintScripts
{
    [Theory]
    [MemberData(nameof(NamesIn), "tools.txt")]
    public void Following_the_hint_fixes_the_problem(string name) => RunCase(name);
}

[Trait("Runs", "Once")]
public sealed class ReleaseHintTests : HintScripts
{
    [Theory]
    [MemberData(nameof(NamesIn), "releases.txt")]
    public void Following_the_hint_fixes_the_problem(string name) => RunCase(name);
}

[Trait("Runs", "Once")]
public sealed class UpdateHintTests : HintScripts
{
    [Theory]
    [MemberData(nameof(NamesIn), "updates.txt")]
    public void Following_the_hint_fixes_the_problem(string name) => RunCase(name);
}
