using CsCheck;

namespace GoShim.Tests.Manager;

public sealed class ModelTests
{
    private static readonly Dictionary<string, string> Meanings = new()
    {
        ["1.21.0"] = "go1.21.0",
        ["1.22.0"] = "go1.22.0",
        ["1.22.3"] = "go1.22.3",
        ["1.22"] = "go1.22.12",
        ["stable"] = "go1.23.5",
        ["tip"] = null,
        ["1.22.99"] = null,
    };

    [Fact]
    public void After_any_sequence_of_commands_list_matches_the_disk_and_go_version_matches_why() =>
        Gen.Select(
                Seeded.AnyOf("install", "install", "uninstall", "default", "link", "unlink", "gc"),
                Seeded.AnyOf([.. Meanings.Keys])
            )
            .Array[16]
            .ForAll(12, steps =>
            {
                using var box = new Sandbox();
                var model = new Model();
                box.PlaceGo("tip", "go1.25.0");
                foreach (var (verb, request) in steps)
                {
                    var result = box.Run(
                        verb switch
                        {
                            "link" => "goshim link tip tip",
                            "unlink" => "goshim unlink tip",
                            "gc" => "goshim gc --unused-for 0",
                            _ => $"goshim {verb} {request}",
                        }
                    );
                    _ = model.Apply(verb, request) ? result.Ok() : result.Fails();

                    var listed = box.Run("goshim list --json")
                        .Ok()
                        .Json.AsArray()
                        .ToLookup(row => (string)row["source"], row => (string)row["name"]);
                    Assert.Equal(model.Installed, box.Toolchains);
                    Assert.Equal(model.Installed, listed["origin"].Order(StringComparer.Ordinal));
                    Assert.Equal(model.Linked, listed["link"].Any());

                    var (why, go) = (box.Run("goshim why --json"), box.Run("go version"));
                    if (model.Launch() is { } expected)
                        Assert.Equal((expected, $"go version {expected} fake"), ($"go{why.Json["version"]}", go.Line));
                    else
                        Assert.Equal(why.Fails().Err, go.Fails().Err);
                }
            });

    private sealed class Model
    {
        private string fallback = "stable";

        public SortedSet<string> Installed { get; } = new(StringComparer.Ordinal);
        public bool Linked { get; private set; }

        /// <returns>Whether the command should succeed.</returns>
        public bool Apply(string verb, string request)
        {
            var exists = Meanings[request] is not null || (request == "tip" && Linked);
            switch (verb)
            {
                case "install" when Meanings[request] is { } release:
                    Installed.Add(release);
                    return true;
                case "default" when exists:
                    fallback = request;
                    return true;
                case "uninstall":
                    return Matches(request) is [var only] && Installed.Remove(only);
                case "gc":
                    Installed.IntersectWith(Matches(fallback).TakeLast(1).ToList());
                    return true;
                case "link" or "unlink":
                    (var was, Linked) = (Linked, verb == "link");
                    return was || Linked;
                default:
                    return exists;
            }
        }

        public string Launch()
        {
            if (fallback == "tip")
                return Linked ? "go1.25.0" : null;
            var release = Matches(fallback).LastOrDefault() ?? Meanings[fallback];
            Installed.Add(release);
            return release;
        }

        private List<string> Matches(string request) =>
            [
                .. Installed
                    .Where(name =>
                        name == Meanings[request] || name.StartsWith($"go{request}.", StringComparison.Ordinal)
                    )
                    .OrderBy(name => Version.Parse(name[2..])),
            ];
    }
}
