namespace GoShim.Automation.Tools;

/// <summary>Makes a tool ready to run: built, and in agreement with its lock.</summary>
public sealed class ToolProvider(ToolGo go, ToolModules modules, ToolCache cache, ToolBuilder builder, ToolLocks locks)
{
    public BuiltTool Provide(ToolSpec tool)
    {
        var toolchain = go.Launch.Toolchain;
        var exact = tool.HasExactVersion ? tool : modules.WithExactVersion(tool);
        var built = cache.FindOrBuild(exact, toolchain, folder => builder.Build(exact, folder));
        locks.RequireAgreement(exact, built.Module, built.H1);
        return built;
    }
}
