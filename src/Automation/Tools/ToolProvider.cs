namespace GoShim.Automation.Tools;

/// <summary>Makes a tool ready to run: builds it if necessary, and verifies it against the lock file.</summary>
public sealed class ToolProvider(
    ToolGo go,
    ToolModules modules,
    ToolCache cache,
    ToolBuilder builder,
    ToolLocks locks,
    GitLocks commits
)
{
    public BuiltTool Provide(ToolSpec tool)
    {
        var toolchain = go.Launch.Toolchain;
        var exact = tool.HasExactVersion ? commits.ToBuild(tool) : modules.WithExactVersion(tool);
        var built = cache.FindOrBuild(exact, toolchain, folder => builder.Build(exact, folder));
        locks.RequireAgreement(exact, built.Module, built.H1);
        return built;
    }
}
