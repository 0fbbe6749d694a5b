using GoShim.Core.Places;

namespace GoShim.Tests.Places;

/// <summary>What each kind of file names. A place is written as LINE:VERSION, and then what is special about it.</summary>
public sealed class PlaceReadingTests : IDisposable
{
    private const string Workflow = ".github/workflows/ci.yml";
    private const string Step = "jobs:\n  a:\n    steps:\n      - uses: actions/setup-go@v6\n        with:\n          ";
    private readonly Repository repository = new();

    [Theory]
    [InlineData("FROM golang:1.27.3", "1:1.27.3")]
    [InlineData("from --platform=$BUILDPLATFORM docker.io/library/golang:1.27-alpine3.22 as build", "1:1.27")]
    [InlineData("FROM localhost:5000/golang:1.28rc1-bookworm", "1:1.28rc1")]
    [InlineData("FROM golang:1.20", "1:1.20")]
    [InlineData(
        "FROM golang\nFROM golang:alpine\nFROM golang:1-trixie",
        "1:stable fixed, 2:stable fixed, 3:stable fixed"
    )]
    [InlineData("FROM golang:tip", "1:? doubt fixed")]
    [InlineData("FROM golangci/golangci-lint:v2.1\nFROM my-golang:1.27\nFROM golang/tools:1.27", "")]
    [InlineData("ARG GO=1.27\nARG OS=alpine\nFROM golang:${GO}-$OS\nFROM golang:$GO", "1:1.27")]
    [InlineData("ARG A=x GO=\"1.27.3\"\nARG IMAGE=golang:${GO}\nFROM ${IMAGE}", "1:1.27.3")]
    [InlineData("ARG GO\nFROM golang:${GO:-1.26}", "2:1.26")]
    [InlineData("ARG GO\nFROM golang:${GO}\nFROM ${GO_IMAGE}\nFROM ${BASE}", "2:? doubt fixed, 3:? doubt fixed")]
    [InlineData("FROM scratch\nARG GO=1.27\nFROM golang:${GO}", "3:? doubt fixed")]
    [InlineData("FROM ${REGISTRY}golang:1.27\nFROM $MIRROR/golang:1.26-alpine${ALPINE}", "1:1.27, 2:1.26")]
    [InlineData("ARG MINOR=27\nFROM golang:1.${MINOR}", "1:1.27 fixed")]
    [InlineData("FROM golang:1.27.3@sha256:abc", "1:1.27.3 doubt fixed")]
    [InlineData("ARG GO=1.27\nFROM golang:$GO\nFROM golang:$GO@sha256:abc", "1:1.27 doubt fixed")]
    [InlineData("FROM mcr.microsoft.com/oss/go/microsoft/golang:1.27.3-1-bookworm", "1:1.27.3 fixed")]
    [InlineData("FROM golang:1.27 AS golang\nFROM golang\nCOPY --from=golang /a /b", "1:1.27")]
    [InlineData("FROM debian\nCOPY --link --from=golang:1.26 /usr/local/go /go", "2:1.26")]
    [InlineData("FROM debian\nRUN --mount=from=golang:1.26,target=/go true", "2:1.26")]
    [InlineData("FROM \\\n  # a comment\n  golang:1.27 \\\n  AS build", "3:1.27")]
    [InlineData("# escape=`\nFROM `\n  golang:1.27-nanoserver\nWORKDIR C:\\\nFROM golang:1.26", "3:1.27, 5:1.26")]
    [InlineData("# FROM golang:1.20\nFROM debian\nRUN <<'EOF'\nFROM golang:1.21\nEOF\nFROM golang:1.27", "6:1.27")]
    [InlineData("FROM debian\nRUN echo $(( 1 <<20 ))\nFROM golang:1.27", "3:1.27")]
    [InlineData("# goshim: keep, for the plug-in\nFROM golang:1.24\nFROM golang:1.27", "2:1.24 kept, 3:1.27")]
    [InlineData("ARG GO=1.24\n# goshim: keep\nFROM golang:$GO", "1:1.24 kept")]
    public void A_Dockerfile(string text, string expected) => Assert.Equal(expected, PlacesIn("Dockerfile", text));

    [Theory]
    [InlineData($"{Step}go-version: 1.27.3", "6:1.27.3")]
    [InlineData($"{Step}go-version: '1.27.x' # goshim: keep", "6:1.27 kept")]
    [InlineData($"{Step}go-version: \"1.28.0-rc.1\"", "6:1.28rc1")]
    [InlineData($"{Step}go-version: ~1.27.3", "6:~1.27.3")]
    [InlineData($"{Step}go-version: oldstable", "6:oldstable fixed")]
    [InlineData($"{Step}go-version: '>=1.24'", "6:? doubt fixed")]
    [InlineData($"{Step}go-version: 1.20", "6:? doubt fixed")]
    [InlineData($"{Step}go-version: '1.20'", "6:1.20")]
    [InlineData($"{Step}go-version-file: go.mod", "6:? doubt fixed")]
    [InlineData($"{Step}go-version: ${{{{ inputs.go }}}}", "6:? doubt fixed")]
    [InlineData($"env:\n  GO: 1.26\n{Step}go-version: ${{{{ env.GO }}}}", "2:1.26")]
    [InlineData($"env:\n  GO: 1.26\n{Step}go-version: ${{{{env.GO}}}}\n        env: {{GO: 1.27}}", "9:1.27")]
    [InlineData($"x: &go \"1.26\"\n{Step}go-version: *go", "1:1.26")]
    [InlineData($"name: 🚀 é\n{Step}go-version: >-\n            1.27.3\n", "8:1.27.3")]
    [InlineData(
        $"{Step}go-version: ${{{{ matrix.go }}}}\n    strategy:\n      matrix:\n        go: [1.26, stable]\n        include:\n          - go: 1.24.x",
        "9:1.26 matrix, 9:stable matrix fixed, 11:1.24 matrix"
    )]
    [InlineData(
        $"{Step}go-version: ${{{{ matrix.go }}}}\n    strategy: ${{{{ fromJSON(x) }}}}",
        "6:? doubt matrix fixed"
    )]
    [InlineData(
        "jobs:\n  a:\n    container: golang:1.27-${{ matrix.os }}\n    strategy: {matrix: {os: [a, b]}}",
        "3:1.27"
    )]
    [InlineData(
        "jobs:\n  a:\n    container: {image: 'golang:1.27'}\n    services: {b: {image: golang:1.26}}",
        "3:1.27, 4:1.26"
    )]
    [InlineData("jobs:\n  a:\n    steps:\n      - uses: docker://golang:1.27\n      - run: echo golang:1.20", "4:1.27")]
    [InlineData("jobs:\n  a:\n    steps:\n      - uses: other/linter@v1\n        with: {go-version: 1.24}", "")]
    [InlineData("# goshim: keep\njobs:\n  a: golang\n b: c", "")]
    [InlineData(
        "env: {A: &a 1.26}\njobs:\n  a:\n    strategy: {matrix: {go: [*a]}}\n    container: golang:${{ matrix.go }}\n  b:\n    container: golang:${{ env.A }}",
        "1:1.26 fixed"
    )]
    [InlineData("jobs:\n  a: [node\n b: c", "")]
    public void A_workflow(string text, string expected) => Assert.Equal(expected, PlacesIn(Workflow, text));

    [Theory]
    [InlineData("image: golang:1.27", "1:1.27")]
    [InlineData(
        "default:\n  image: {name: golang:1.27}\ntest:\n  image: golang:1.26\n  services: [golang:1.25]",
        "2:1.27, 4:1.26, 5:1.25"
    )]
    [InlineData("variables:\n  GO: {value: '1.27'}\ntest:\n  image: ${CI_PROXY}/golang:$GO", "2:1.27")]
    [InlineData(".go:\n  image: golang:$GO\ntest:\n  extends: [.go]\n  variables: {GO: 1.26}", "5:1.26")]
    [InlineData(".go: &go\n  image: golang:1.26\ntest:\n  <<: *go\n  script: !reference [.x, y]", "2:1.26")]
    [InlineData(
        "test:\n  image: golang:$GO\n  parallel:\n    matrix:\n      - GO: ['1.26', '1.27']",
        "5:1.26 matrix, 5:1.27 matrix"
    )]
    [InlineData("spec: {inputs: {a: b}}\n---\na: {extends: b}\nb: {extends: a, image: golang:1.27}", "4:1.27")]
    public void A_GitLab_pipeline(string text, string expected) =>
        Assert.Equal(expected, PlacesIn(".gitlab-ci.yml", text));

    [Theory]
    [InlineData("build/Containerfile", "FROM golang:1.27", "1:1.27")]
    [InlineData(".devcontainer/Dockerfile.dev", "FROM golang:1.27", "1:1.27")]
    [InlineData("lint.dockerfile", "FROM golang:1.27", "1:1.27")]
    [InlineData("Dockerfile.go", "FROM golang:1.27.3-nanoserver-1809", "1:1.27.3")]
    [InlineData(
        "compose.yml",
        "services:\n  a: {build: {args: {GO_VERSION: 1.26}}}\n  b: {build: {args: [BASE=golang:1.27]}}",
        "2:1.26, 3:1.27"
    )]
    [InlineData("dockerfile_test.go", "FROM golang:1.27", "")]
    [InlineData("testdata/Dockerfile", "FROM golang:1.27", "")]
    [InlineData("compose.yaml", "services:\n  a:\n    image: golang:${GO:-1.27}", "3:1.27")]
    [InlineData(
        "docker-compose.test.yml",
        "x-go: &go {image: golang:1.26}\nservices:\n  a: {<<: *go}\n  b: *go",
        "1:1.26"
    )]
    [InlineData(".gitea/workflows/a.yaml", "jobs:\n  a:\n    container: golang:1.27", "3:1.27")]
    [InlineData(
        ".github/actions/go/action.yml",
        "runs:\n  steps:\n    - uses: https://x.example/actions/setup-go@v5\n      with: {go-version: 1.27}",
        "4:1.27"
    )]
    [InlineData(".config/mise.toml", "[tools]\ngo = '1.26.10'", "2:1.26.10")]
    [InlineData("values.yaml", "services:\n  a:\n    image: golang:1.27", "")]
    public void A_file_is_known_by_its_name(string name, string text, string expected) =>
        Assert.Equal(expected, PlacesIn(name, text));

    [Theory]
    [InlineData(Workflow, "jobs:\n  a: golang\n b: c", "ci.yml:3: goshim cannot read this as YAML")]
    [InlineData("Dockerfile", "FROM golang:1.27\n<<<<<<< HEAD\n", "has a merge conflict")]
    [InlineData(".gitlab-ci.yml", "variables: {A: $A$A$A$A$A$A$A$A$A}\nimage: golang:$A", "expand to more than")]
    public void A_file_that_cannot_be_read_is_an_error(string name, string text, string problem)
    {
        repository[name] = text;
        Assert.Contains(problem, Assert.Single(repository.Survey().Errors).Message);
    }

    [Fact]
    public void A_deeply_nested_file_is_refused_and_does_not_overflow_the_stack()
    {
        repository[Workflow] = $"golang: {new string('[', 100_000)}";
        Assert.Contains("cannot read this as YAML", Assert.Single(repository.Survey().Errors).Message);
    }

    [Fact]
    public void The_files_that_a_GitLab_pipeline_includes_from_its_repository_are_read_once()
    {
        repository["ci/build.yml"] = "include: [.gitlab-ci.yml, {local: '/ci/more/*.yml'}]\nimage: golang:1.26";
        repository["ci/more/test.yml"] = "\n\nimage: golang:1.25";
        repository["../outside.yml"] = "image: golang:1.24";
        Assert.Equal("2:1.26, 3:1.25", PlacesIn(".gitlab-ci.yml", "include: [ci/build.yml, ../outside.yml]"));
    }

    [Theory]
    [InlineData(
        "Dockerfile",
        "ARG GO=1.27 B=\"x y\"\nFROM --platform=$P golang:${GO:-1.26}-a@sha256:1 \\\n AS b\nRUN <<EOF\nx\nEOF\nCOPY --from=golang:1 a b"
    )]
    [InlineData(
        Workflow,
        $"x: &a {{A: '1.27'}}\nenv:\n  <<: *a\n{Step}go-version: ${{{{ env.A }}}}.x\n    container: \"golang:${{{{ matrix.a.b }}}}\""
    )]
    [InlineData(
        ".gitlab-ci.yml",
        "variables: {A: 1.27}\n.a: {image: {name: 'golang:${A}'}}\nb:\n  extends: .a\n  services: [golang:1.26-x]"
    )]
    public void A_damaged_file_gives_places_or_an_error_and_never_a_crash(string name, string sample)
    {
        var withPlaces = 0;
        Seeded
            .Mutations(sample)
            .ForAll(150, bytes =>
            {
                repository.Write(name, bytes);
                withPlaces += repository.Survey().Places.Exists(each => each.Place.Request is not null) ? 1 : 0;
            });
        Assert.True(withPlaces >= 15, $"only {withPlaces} files named a Go");
    }

    public void Dispose() => repository.Dispose();

    private static string Describe(Place place)
    {
        string[] words =
        [
            $"{place.Line}:{place.Request?.ToString() ?? "?"}",
            place.Doubt is null ? null : "doubt",
            place.IsInMatrix ? "matrix" : null,
            place.IsKept ? "kept" : null,
            place.IsEditable ? null : "fixed",
        ];
        return string.Join(' ', words.OfType<string>());
    }

    private string PlacesIn(string name, string text)
    {
        repository[name] = text;
        var report = repository.Survey();
        Assert.Empty(report.Errors);
        return string.Join(", ", report.Places.Select(each => Describe(each.Place)));
    }
}
