using CsCheck;
using GoShim.Core.Configuration;

namespace GoShim.Tests.Trust;

public sealed class AddressTests
{
    private const string Token = "hunter2";

    private static readonly Gen<string> AnyUrl = Gen.Select(
        Seeded.AnyOf("", $"{Token}@", $"me:{Token}@", $"me:%40{Token}@"),
        Seeded.AnyOf(
            "",
            "/",
            $"/{Token}",
            $"/{Token}/",
            $"/a/{Token}/b",
            $"/é {Token}%2F/",
            $"//{Token}//",
            $"/a/../{Token}"
        ),
        Seeded.AnyOf("", $"?{Token}", $"?a=/b@c&t={Token}", $"#{Token}"),
        (login, path, query) => $"https://{login}host.test:8443{path}{query}"
    );

    [Fact]
    public void A_configured_address_shows_its_host_and_what_goshim_added_and_no_token() =>
        AnyUrl.ForAll(cases: 500, url =>
        {
            var address = Address.Parse(url).WithHiddenPath();
            Assert.Matches(@"^https://host\.test:8443(/\*\*\*)?/*$", $"{address}");
            Assert.Matches(
                @"^https://host\.test:8443(/\*\*\*)?/sumdb/latest$",
                $"{address.Join("sumdb").Join("latest")}"
            );
        });

    [Fact]
    public void Another_programs_output_keeps_its_words_and_loses_the_token()
    {
        const string Output = $"reading https://{Token}@host.test/{Token}/m/@v/list: 404\nsee https://go.dev/doc/faq";
        Assert.Equal(
            "reading https://host.test/***: 404\nsee https://go.dev/doc/faq",
            Address.RedactWithin(Output, named: "host.test/x,direct")
        );
    }
}
