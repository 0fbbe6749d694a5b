using GoShim.Core;

namespace GoShim.Automation.Tools;

public sealed record KnownTool(string Name, string Package, string Purpose);

/// <summary>Well-known tools, so that `tool add gopls` needs no package path.</summary>
public static class KnownTools
{
    public static KnownTool[] All =>
        [
            new("air", "github.com/air-verse/air", "Rebuilds and restarts on change"),
            new("benchstat", "golang.org/x/perf/cmd/benchstat", "Compares benchmark results"),
            new("buf", "github.com/bufbuild/buf/cmd/buf", "Lints and generates protobuf"),
            new("deadcode", "golang.org/x/tools/cmd/deadcode", "Finds unreachable functions"),
            new("dlv", "github.com/go-delve/delve/cmd/dlv", "Debugger"),
            new("gofumpt", "mvdan.cc/gofumpt", "Stricter formatter"),
            new("goimports", "golang.org/x/tools/cmd/goimports", "Formatter that also fixes imports"),
            new("golangci-lint", "github.com/golangci/golangci-lint/v2/cmd/golangci-lint", "Runs many linters"),
            new("gopls", "golang.org/x/tools/gopls", "Language server"),
            new("gotestsum", "gotest.tools/gotestsum", "Test runner with summaries"),
            new("govulncheck", "golang.org/x/vuln/cmd/govulncheck", "Finds known vulnerabilities in dependencies"),
            new("mockgen", "go.uber.org/mock/mockgen", "Generates mocks"),
            new("protoc-gen-go", "google.golang.org/protobuf/cmd/protoc-gen-go", "Generates protobuf messages"),
            new(
                "protoc-gen-go-grpc",
                "google.golang.org/grpc/cmd/protoc-gen-go-grpc",
                "Generates gRPC services from protobuf"
            ),
            new("sqlc", "github.com/sqlc-dev/sqlc/cmd/sqlc", "Generates Go from SQL"),
            new("staticcheck", "honnef.co/go/tools/cmd/staticcheck", "Linter"),
            new("stringer", "golang.org/x/tools/cmd/stringer", "Generates String methods"),
        ];

    public static KnownTool? Find(string name) => Array.Find(All, tool => tool.Name == name);

    /// <summary>Reads NAME or PACKAGE, with or without @VERSION.</summary>
    public static ToolSpec Parse(string text)
    {
        var parts = text.Split('@', 2);
        var version = parts.ElementAtOrDefault(1) ?? "latest";
        return ToolSpec.Parse($"{PackageOf(parts[0], version)}@{version}", "the command line");
    }

    /// <summary>From v2 on, a module's path names its major version.</summary>
    private static string ForMajorVersion(string package, string version)
    {
        if (version.Split('.')[0] is not ['v', >= '0' and <= '9', ..] major)
            return package;
        return package.Replace("/v2/", major is "v0" or "v1" ? "/" : $"/{major}/");
    }

    private static string PackageOf(string word, string version)
    {
        if (Find(word) is { } known)
            return ForMajorVersion(known.Package, version);
        if (word.Contains('.') || word.Contains('/'))
            return word;
        throw new GoShimException(
            $"{Wording.Quote(word)} is neither a package path nor a tool that goshim knows",
            Wording.DidYouMean(word, All.Select(tool => tool.Name))
                ?? "give the package's full path; `goshim tool search WORD` lists the known ones"
        );
    }
}
