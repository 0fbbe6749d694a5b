using GoShim.Core;
using GoShim.Core.Host;
using GoShim.Shim.Output;
using GoShim.Updater.Signing;
using GoShim.Updater.Updating;

namespace GoShim.Shim;

/// <summary>Joins goshim's parts. Each is made on first use, so a warm launch pays for no network or crypto.</summary>
internal sealed partial class CompositionRoot(Surroundings surroundings, Terminal terminal)
    : Engine(surroundings, terminal)
{
    public static OwnBuild Build =>
        new(SemanticVersion.TryParse(BuildValues.Version)!, BuildValues.UpdateUrl, BuildValues.UpdateKeys);

    public SigningKeys SigningKeys => field ??= new(Surroundings, Ed25519);
    public Terminal Terminal { get; } = terminal;
}
