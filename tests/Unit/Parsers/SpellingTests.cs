using CsCheck;
using GoShim.Core.Formats;
using GoShim.Core.Versions;

namespace GoShim.Tests.Parsers;

/// <summary>Versions as other programs write them, and the forms that mise documents for a tool.</summary>
public sealed class SpellingTests
{
    [Theory]
    [InlineData("1.22", "1.22.*", "1.22.", "1.22.X", "v1.22.*", "~1.22", "~1.22.0", "~> 1.22.0", "~1.22.x", "==1.22.*")]
    [InlineData("1.22", "prefix:1.22", "latest:1.22", "go 1.22", "go@1.22", ">=1.22 <1.23", ">= 1.22.0, < 1.23.0")]
    [InlineData("~1.22.3", "~>1.22.3", "~=1.22.3", ">=1.22.3 <1.23", ">1.22.2,<1.23.0")]
    [InlineData(">=1.22.3 <1.22.9", ">=1.22.3 <=1.22.8", "1.22.3 - 1.22.8")]
    [InlineData("1.24rc1", "1.24.0-rc.1", "v1.24.0-rc1", "go1.24.0-rc.1", "1.24-rc1", "1.24.0rc1", "1.24RC1")]
    [InlineData("1.24beta2", "1.24.0-beta.2", "go version go1.24beta2 darwin/arm64")]
    [InlineData("1.22.12", "go version go1.22.12 linux/amd64", "go1.22.12 linux/amd64", "toolchain go1.22.12")]
    [InlineData("1.22.12", "=1.22.12", "golang  1.22.12", "1.22.12 (set by /home/me/.go-version)")]
    [InlineData("1.22.12", "go1.22.12.linux-amd64.tar.gz", "go1.22.12.windows-arm64.zip", "go1.22.12.darwin-arm64")]
    [InlineData("1.22.12", "go version go1.22.12 X:boringcrypto linux/amd64", "go1.22.12.darwin-arm64.pkg")]
    [InlineData("1.22.12", "go version go1.22.12 (Red Hat 1.22.12-1.el9) linux/amd64")]
    [InlineData("1.22", "<1.23 >=1.22", ">=1.22.0 <1.23.0-0")]
    [InlineData("1.20.0", "go version go1.20 linux/amd64", "go1.20.linux-amd64.tar.gz", "toolchain go1.20")]
    public void A_spelling_with_one_meaning_is_taken(string meaning, params string[] spellings) =>
        Assert.All(spellings, spelling => Assert.Equal(meaning, Request.TryParse(spelling)?.ToString()));

    [Theory]
    [InlineData("1", "1.x", "1.*", "*", "122", "1.22.3.*", "1.22.3+", "1.22..")]
    [InlineData("^1.22", "^1.22.3", "~> 1.22", "~=1.22", "~1", ">=1.22", ">=1.22.3", "<1.23")]
    [InlineData(">=1.21 <1.23", ">1.22 <1.23", ">=1.22 <=1.23", "1.22 - 1.23", ">=1.22.9 <1.22.3", "1.21 || 1.22")]
    [InlineData(">=1.22 >=1.22.3", "<1.22.3 <1.23", "1.22.3 1.23.5 linux/amd64")]
    [InlineData("1.22.3-rc.1", "1.24.0-rc", "1.22-alpine", "1.22 1.23", "go version devel go1.25-abc linux/amd64")]
    public void An_ambiguous_one_is_not(params string[] spellings) =>
        Assert.All(spellings, spelling => Assert.Null(Request.TryParse(spelling)));

    [Fact]
    public void A_range_allows_exactly_the_patches_between_its_bounds_and_spells_itself() =>
        Gen.Select(Gen.Int[0, 12], Gen.Int[0, 12], Gen.Int[0, 12])
            .ForAll(1000, sample =>
            {
                var (low, high, patch) = sample;
                var range = Request.TryParse($">=1.22.{low} <=1.22.{high}");
                Assert.Equal(
                    low <= patch && patch <= high,
                    range?.Allows(GoRelease.FromName($"go1.22.{patch}")) ?? false
                );
                Assert.Equal(range, range is null ? null : Request.TryParse(range.ToString()));
            });

    [Theory]
    [InlineData("[tools]\ngo = \"1.22.12\"", "1.22.12")]
    [InlineData("[tools]\ngo = 1.20", "1.20")]
    [InlineData("tools.golang = 'latest'", "stable")]
    [InlineData("[tools]\n\"core:go\" = \"1\"", "stable")]
    [InlineData("[tools]\n\"aqua:golang/go\" = \"1.22.3\"", "1.22.3")]
    [InlineData("[tools]\ngo = \"system\"", "system")]
    [InlineData("[tools]\ngo = \"prefix:1.20\"", "1.20")]
    [InlineData("[tools]\ngo = \"sub-0.1:latest\"", "oldstable")]
    [InlineData("[tools]\ngo = \"sub-0.2:1.23\"", "1.21")]
    [InlineData("[tools]\ngo = [\"1.22\", \"1.21\"]", "1.22")]
    [InlineData("[tools]\ngo = { version = \"1.22.3\", postinstall = \"go install x\" }", "1.22.3")]
    [InlineData("[tools]\ngo = { prefix = \"1.21\" }", "1.21")]
    [InlineData(
        "[tools]\ngo = [{ version = \"1.21\", os = [\"plan9\"] }, { version = \"1.22\", os = \"THIS_OS\" }]",
        "1.22"
    )]
    [InlineData("[tools.go]\nversion = \"1.23\"", "1.23")]
    [InlineData("[[tools.go]]\nversion = \"1.23\"\n[[tools.go]]\nversion = \"1.22\"", "1.23")]
    [InlineData("[tools]\n\"go:golang.org/x/tools/gopls\" = \"latest\"", null)]
    [InlineData("[tools]\ngo = \"path:/usr/local/go\"", null)]
    [InlineData("[tools]\ngo = { ref = \"master\" }", null)]
    [InlineData("[tools]\ngo = \"project-lts\"", null)]
    [InlineData("[tools]\ngo = \"{{ env.GO_VERSION }}\"", null)]
    [InlineData("[tools]\ngo = []", null)]
    public void A_mise_file_is_read_in_each_form(string text, string meaning)
    {
        var thisOs = OperatingSystem.IsMacOS() ? "macos" : Platform.Current.OS;
        var content = Encoding.UTF8.GetBytes(text.Replace("THIS_OS", thisOs));
        Assert.Equal(meaning, PinFile.Parse("mise.toml", content, new Transcript())?.Request.ToString());
    }
}
