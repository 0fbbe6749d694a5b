namespace GoShim.Tests.Updates;

/// <summary>Runs workflows with the real act, on this machine and without Docker.</summary>
public static class Act
{
    /// <summary>Without these, act binds to the outbound address, and asks a server for notices.</summary>
    private const string OnLoopbackAlone =
        "-P ubuntu-latest=-self-hosted --container-daemon-socket - --cache-server-addr 127.0.0.1 --artifact-server-addr 127.0.0.1";

    /// <summary>Runs the workflows of the sandbox's folder for a push.</summary>
    public static Result RunAct(this Sandbox sandbox, string options)
    {
        sandbox.Env["ACT_DISABLE_VERSION_CHECK"] = "1";
        return sandbox.Run($"{Needs.Program("act")} push {OnLoopbackAlone} {options}");
    }
}
