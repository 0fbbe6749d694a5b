using CsCheck;
using GoShim.Core;

namespace GoShim.Tests.Places;

/// <summary>Which places disagree with a project's Go, and what `pin --everywhere` makes of them.</summary>
public sealed class PlaceMoveTests : IDisposable
{
    private readonly Repository repository = new();

    [Theory]
    [InlineData("go 1.26.0", "1.27.5", "1.27", "1.27")]
    [InlineData("go 1.26.0", "1.27.5", "1.27.3", "1.27.5")]
    [InlineData("go 1.26.0", "1.27.3", "1.27.5", "1.27.3")]
    [InlineData("go 1.26.0", "1.27", "1.27.3", "1.27.3")]
    [InlineData("go 1.26.0", "1.27", "1.26.10", "1.27.5")]
    [InlineData("go 1.26.0", "1.26", "1.27", "1.26")]
    [InlineData("go 1.26.0", "1.27", "latest", "latest")]
    [InlineData("go 1.26.0\ntoolchain go1.27.5", "1.27", "1.27.3", "1.27.5")]
    [InlineData("go 1.26.0\ntoolchain go1.27.3", null, "1.26", "1.27")]
    [InlineData("go 1.26.0", null, "1.27.3", "1.27.3")]
    [InlineData("go 1.26.0", null, "1.26.10", "1.26.10")]
    [InlineData("go 1.26.12", null, "1.26.10", "1.26.12")]
    [InlineData("go 1.26.12", null, "1.26", "1.26")]
    [InlineData("go 1.26.0", null, "1.24", "1.26")]
    [InlineData("go 1.26.0", "stable", "1.24", "1.30")]
    public void An_image_disagrees_exactly_when_it_is_moved(string lines, string pin, string before, string after)
    {
        repository["go.mod"] = $"module m\n{lines}\n";
        if (pin is not null)
            repository["go-toolchain.toml"] = $"[toolchain]\nversion = '{pin}'\n";
        repository["Dockerfile"] = $"FROM golang:{before}-alpine\n";
        Assert.Equal(before == after ? 0 : 1, repository.Survey().Disagreeing.Count);
        repository.PinEverywhere();
        Assert.Equal($"FROM golang:{after}-alpine\n", repository["Dockerfile"]);
        Assert.Equal($"module m\n{lines}\n", repository["go.mod"]);
    }

    [Fact]
    public void A_new_pin_moves_the_files_that_it_overrides_and_no_other_project()
    {
        repository["go.mod"] = "module m\ngo 1.26.0\ntoolchain go1.26.10\n";
        repository[".go-version"] = "1.26\n";
        repository[".config/mise/config.toml"] = "[tools]\ngo = \"1.26.10\"\n";
        repository["own/go.mod"] = "module own\ngo 1.26.0\n";
        repository["own/.go-version"] = "1.26.12\n";
        repository["own/Dockerfile"] = "FROM golang:1.26.10\n";
        repository.PinEverywhere("1.27");
        Assert.Equal("module m\ngo 1.26.0\ntoolchain go1.27.5\n", repository["go.mod"]);
        Assert.Equal("1.27\n", repository[".go-version"]);
        Assert.Equal("[tools]\ngo = \"1.27.5\"\n", repository[".config/mise/config.toml"]);
        Assert.Equal(
            ("1.26.12\n", "FROM golang:1.26.10\n"),
            (repository["own/.go-version"], repository["own/Dockerfile"])
        );
    }

    [Fact]
    public void A_pin_of_an_older_series_than_the_toolchain_line_leaves_that_line_alone()
    {
        repository["go.mod"] = "module m\ngo 1.26.0\ntoolchain go1.27.5\n";
        Assert.Empty(repository.PinEverywhere("1.26").Moves);
    }

    [Fact]
    public void A_place_above_the_modules_may_go_with_any_of_them()
    {
        repository["a/go.mod"] = "module a\ngo 1.26.0\ntoolchain go1.26.12\n";
        repository["b/go.mod"] = "module b\ngo 1.26.0\ntoolchain go1.27.5\n";
        repository["Dockerfile"] = "FROM golang:1.26\nFROM golang:1.27\nFROM golang:1.25\n";
        var stuck = Assert.Single(repository.PinEverywhere().Stuck);
        Assert.Equal((3, "the modules differ, so change it to 1.26 or 1.27 yourself"), (stuck.Place.Line, stuck.Why));
    }

    [Theory]
    [InlineData("svc", "1.22", "1.26")]
    [InlineData("svc", "1.21", "1.21")]
    [InlineData(".", "1.21", "1.26")]
    [InlineData(".", "1.27", "1.27")]
    [InlineData(".", "1.30", "1.26")]
    public void Another_module_excuses_only_a_place_that_names_its_Go(string service, string before, string after)
    {
        repository[$"{service}/go.mod"] = "module svc\ngo 1.26.0\ntoolchain go1.26.12\n";
        repository["tools/go.mod"] = "module tools\ngo 1.21\n";
        repository["new/go.mod"] = "module new\ngo 1.27.0\n";
        repository["Dockerfile"] = $"FROM golang:{before}\n";
        repository.PinEverywhere();
        Assert.Equal($"FROM golang:{after}\n", repository["Dockerfile"]);
    }

    [Fact]
    public void A_series_that_ends_in_zero_gets_quotes_where_YAML_would_read_a_number()
    {
        const string Workflow =
            "env:\n  A: {0}\n  B: '{1}'\njobs:\n  a:\n    container: golang:${{{{ env.A }}}}\n  b:\n    container: golang:${{{{ env.B }}}}\n";
        repository["go.mod"] = "module m\ngo 1.26.0\n";
        repository[".github/workflows/a.yml"] = string.Format(null, Workflow, "1.27", "1.27");
        repository.PinEverywhere("1.30");
        Assert.Equal(string.Format(null, Workflow, "'1.30'", "1.30"), repository[".github/workflows/a.yml"]);
    }

    [Fact]
    public void One_file_that_cannot_be_edited_stops_every_edit()
    {
        repository["go.mod"] = "module m\ngo 1.26.0\n";
        repository["Dockerfile"] = "FROM golang:1.26\n";
        repository.Write("z.Dockerfile", Encoding.Latin1.GetBytes("# café\nFROM golang:1.26\n"));
        Assert.Contains(
            "not valid UTF-8",
            Assert.Throws<GoShimException>(() => repository.PinEverywhere("1.27")).Message
        );
        Assert.Equal("FROM golang:1.26\n", repository["Dockerfile"]);
        Assert.False(File.Exists(repository.PathOf("go-toolchain.toml")));
    }

    [Fact]
    public void An_edit_changes_only_the_versions_and_a_second_run_finds_nothing()
    {
        // SERIES and PATCH stand for the versions that move. Every other version must stay.
        var blocks = Seeded.AnyOf(
            "  N: {container: \"golang:PATCH-alpine\"} # was 1.26.10\n",
            "  N:\n    container: &N !!str golang:SERIES\n",
            "  N:\n    env: {GO: 'SERIES'}\n    container: golang:${{ env.GO }}-bookworm\n",
            "  N:\n    name: \"😀 1.26\\t\"\n    steps:\n      - {uses: actions/setup-go@v6, with: {go-version: SERIES.x}}\n",
            "  N:\n    steps:\n    - uses: actions/setup-go@v6\n      with:\n        go-version: |\n          PATCH\n\n",
            "  N:\n    container: golang:1.26 # goshim: keep\n",
            "  N:\n    strategy: {matrix: {go: [1.26]}}\n    container: golang:${{ matrix.go }}\n",
            "  N:\n    container: golang:1.26.10@sha256:00\n"
        );
        Encoding[] encodings = [new UTF8Encoding(false), new UTF8Encoding(true), Encoding.Unicode];
        Gen.Select(blocks.Array[1, 6], Seeded.AnyOf("\n", "\r\n"), Gen.Int[0, 2].Select(index => encodings[index]))
            .ForAll(40, generated =>
            {
                var (jobs, newLine, encoding) = generated;
                var template = "jobs:\n" + string.Concat(jobs.Select((job, index) => job.Replace("N:", $"j{index}:")));
                byte[] With(string series, string patch) =>
                    [
                        .. encoding.Preamble,
                        .. encoding.GetBytes(
                            template.Replace("SERIES", series).Replace("PATCH", patch).Replace("\n", newLine)
                        ),
                    ];

                repository["go.mod"] = "module m\ngo 1.26.0\n";
                repository.Write(".github/workflows/a.yml", With("1.26", "1.26.10"));
                repository.PinEverywhere("1.27");
                Assert.Equal(With("1.27", "1.27.5"), File.ReadAllBytes(repository.PathOf(".github/workflows/a.yml")));
                Assert.Empty(repository.PinEverywhere().Moves);
            });
    }

    public void Dispose() => repository.Dispose();
}
