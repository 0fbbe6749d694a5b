using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace GoShim.Tests.Updates;

/// <summary>The action, with real Go and a cache that is really saved and restored.</summary>
[Trait("Runs", "Once")]
public sealed class ActionTests : UpdateSandbox
{
    private const string Ref = "v2.0.0";

    public ActionTests()
    {
        UseTestbed();
        Publish(Ref[1..]);
        Run($"rm {Bin}/*").Ok();
        Env["GOPROXY"] = PublishModule("example.org/dep", "v1.0.0", "1.22", "package dep\n\nconst Answer = 42\n");
        Write("api/go.mod", "module example.org/api\ngo 1.22.12\nrequire example.org/dep v1.0.0\n");
        Write("api/main.go", "package main\n\nimport \"example.org/dep\"\n\nfunc main() { println(dep.Answer) }\n");
    }

    [Fact]
    public void A_second_job_downloads_nothing_and_compiles_nothing()
    {
        // The job saves and deletes its build cache, so it must not have the one that other tests share.
        Env["GOCACHE"] = null;
        var first = Job();
        first.Step("cd api && go mod tidy && go install && api").Ok().Says("downloading example.org/dep", "42");
        Assert.Equal("go-version=1.22.12\n", first.Outputs);
        var firstKey = first.Variables["ACTION_BUILDS_KEY"];
        first.Step("rm $(command -v api)").Ok();
        first.End();

        // go.sum is new, so this is the nearest earlier cache.
        Env["GOPROXY"] = "off";
        Env["GOSHIM_ORIGIN"] = $"{Root}/nowhere";
        var second = Job();
        var secondKey = second.Variables["ACTION_BUILDS_KEY"];
        Assert.NotEqual(firstKey, secondKey);
        Assert.Equal([second.Variables["ACTION_TOOLCHAINS_KEY"], firstKey], second.Restored);
        second.Step("cd api && go install -x && api").Ok().Says("/link ", "42").Never("/compile ").Never("downloading");
        second.End();

        var other = Job("lint");
        Assert.NotEqual(secondKey, other.Variables["ACTION_BUILDS_KEY"]);
        Assert.Equal(secondKey, other.Restored[1]);
    }

    [Fact]
    public void A_matrix_chooses_the_Go_and_the_matcher_knows_the_compilers_and_vets_messages()
    {
        var job = new Runner(this);
        var inputs = "INPUT_URL=$GOSHIM_UPDATE_URL INPUT_PUBLIC_KEYS=$GOSHIM_UPDATE_KEYS INPUT_GO_VERSION=";
        job.RunAction(Ref, $"{inputs}1.23.x").Ok().Prints("::add-matcher::");
        Assert.Equal("go-version=1.23.5\n", job.Outputs);

        Write("bad/go.mod", "module bad\ngo 1.22\n");
        Write("bad/a.go", "package bad\n\nvar _ = missing\n");
        var said = job.Step("cd bad; go version; go build; go vet");
        var matcher = JsonNode.Parse(Read($"{Checkout.Root}/scripts/problem-matcher.json"))["problemMatcher"][0][
            "pattern"
        ][0];
        var found = said.Prints("go1.23.5")
            .ErrLines.Select(line => Regex.Match(line, (string)matcher["regexp"]))
            .Where(match => match.Success);
        Assert.Equal(
            ["./a.go 3 9 undefined: missing", "./a.go 3 9 undefined: missing"],
            found.Select(match => string.Join(' ', match.Groups.Values.Skip(1)))
        );

        new Runner(this).RunAction(Ref, $"{inputs}1.99").Exits(1).Prints("::error::");
    }

    private Runner Job(string name = "test")
    {
        var job = new Runner(this, name);
        job.RunAction(Ref).Ok();
        return job;
    }
}
