using GoShim.Automation.Releases;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Network;
using GoShim.Core.Processes;

namespace GoShim.Automation.Publishing;

/// <summary>Drives the real uv or twine, so that logins and trusted publishing work.</summary>
internal sealed class PyPiDestination(DestinationSettings settings, Programs programs, ServiceClient client)
    : IDestination
{
    private const string PublicUrl = "https://upload.pypi.org/legacy/";
    private static readonly string[] PublicSites = ["https://upload.pypi.org", "https://test.pypi.org"];

    private string Url => field ??= settings.Table["url"]?.AsText() ?? UsersUrl ?? PublicUrl;

    private string? UsersUrl => settings.Variable("TWINE_REPOSITORY_URL") ?? settings.Variable("UV_PUBLISH_URL");

    private PyPiLogin? Login => PyPiLogin.From(settings);

    private bool HasUvLogin => settings.Token(PyPiLogin.UvPasswords) is not null;

    private bool HasTwineLogin =>
        settings.Variable(PyPiLogin.TwinePassword) is not null
        || File.Exists(Path.Join(settings.TrackedEnvironment.UserFolder, ".pypirc"));

    /// <summary>Chooses between uv and twine: the program that the user has credentials for, else uv.</summary>
    private bool UsesUv => programs.Has("uv") && (HasUvLogin || !HasTwineLogin || !programs.Has("twine"));

    public List<Shipment> Plan(ProductRelease release)
    {
        var wheels = release.Require(file => file.Name.EndsWith(".whl", StringComparison.Ordinal), "wheel");
        RequireOwnTokenStaysHome();
        var index = IndexOf(wheels[0]);
        var page = PageAt(index);
        var shipments = wheels.ConvertAll(wheel => ShipmentOf(wheel, page, index));
        if (shipments.Exists(shipment => shipment.Send is not null))
            RequireLogin();
        return shipments;
    }

    /// <summary>Each link on an index's page ends in NAME#sha256=HASH.</summary>
    /// <returns>The hash; null if the wheel is not listed; empty if it is listed without a hash.</returns>
    private static string? ListedHash(string page, ReleaseFile wheel)
    {
        if (page.Split($"{wheel.Name}#sha256=", 2) is [_, { Length: >= 64 } rest])
            return rest[..64];
        return page.Contains($">{wheel.Name}<", StringComparison.Ordinal) ? "" : null;
    }

    private void RequireOwnTokenStaysHome()
    {
        var site = DestinationSettings.SiteOf(Url);
        if (Address.CheckTrusted(Url) is not null || site is null or "")
            throw new GoShimException(
                $"{Address.Redact(Url)} is not an https URL",
                "set `url` in [release.publish.pypi]"
            );
        if (Login is null || settings.IsNamedBy(site, "TWINE_REPOSITORY_URL", "UV_PUBLISH_URL"))
            return;
        if (UsersUrl is not null)
            throw new GoShimException(
                $"the login for {Address.Redact(UsersUrl)} is not sent to {site}, which only a project's file names",
                "make TWINE_REPOSITORY_URL or UV_PUBLISH_URL agree with `url` in [release.publish.pypi]"
            );
        var passwords = PyPiLogin.Passwords.Select(settings.Variable).OfType<string>();
        var isPyPis = passwords.Any(password => password.StartsWith("pypi-", StringComparison.Ordinal));
        if (isPyPis && !PublicSites.Contains(site))
            throw new GoShimException(
                $"PyPI's token is not sent to {site}, which only a project's file names",
                "if it is that server's, set TWINE_REPOSITORY_URL or UV_PUBLISH_URL"
            );
    }

    private Address IndexOf(ReleaseFile wheel)
    {
        var beside = Url.Replace("://upload.pypi.org", "://pypi.org").TrimEnd('/');
        var implied =
            (beside.EndsWith("/legacy", StringComparison.Ordinal) ? beside[..^"/legacy".Length] : beside) + "/simple";
        var project = wheel.Name.Split('-')[0].Replace('_', '-');
        return Address.Parse(settings.Table["index"]?.AsText() ?? implied).Join($"{project}/");
    }

    private string PageAt(Address index)
    {
        var answer = client.Call(
            new(HttpMethod.Get, index) { Headers = [new("Accept", "text/html")], Token = LoginFor(index) }
        );
        if (answer.IsSuccess || answer.IsAbsent)
            return answer.IsSuccess ? Encoding.UTF8.GetString(answer.Body) : "";
        throw new GoShimException(
            $"{index} answers HTTP {answer.Status}",
            "set `index` in [release.publish.pypi], or give its login in .netrc"
        );
    }

    /// <summary>A private index requires the same credentials for reading as for uploading.</summary>
    private Header? LoginFor(Address index)
    {
        var isPrivate = index.Site == DestinationSettings.SiteOf(Url) && !PublicSites.Contains(index.Site);
        return isPrivate ? Login?.AsHeader : null;
    }

    private void RequireLogin()
    {
        var hasUser = (settings.Variable("UV_PUBLISH_USERNAME") ?? settings.Variable("UV_PUBLISH_TOKEN")) is not null;
        if (UsesUv && HasUvLogin && !hasUser && !Url.Contains('@'))
            throw new GoShimException(
                "UV_PUBLISH_PASSWORD is set, and uv takes no password without a user",
                "set UV_PUBLISH_USERNAME, or put a token in UV_PUBLISH_TOKEN"
            );

        var isTrustedPublisher =
            (settings.Variable("ACTIONS_ID_TOKEN_REQUEST_URL") ?? settings.Variable("PYPI_ID_TOKEN")) is not null;
        if (Login is not null || (HasTwineLogin && !UsesUv) || isTrustedPublisher || Programs.CanAsk)
            return;
        throw new GoShimException(
            $"there is no login for {Address.Parse(Url)}{(HasTwineLogin ? ": uv does not read ~/.pypirc" : "")}",
            HasTwineLogin
                ? "install twine, or set UV_PUBLISH_TOKEN"
                : "set TWINE_USERNAME and TWINE_PASSWORD, or UV_PUBLISH_TOKEN"
        );
    }

    private Shipment ShipmentOf(ReleaseFile wheel, string page, Address index)
    {
        if (ListedHash(page, wheel) is { } hash)
            return hash is "" || hash == wheel.Sha256
                ? new(wheel.Name, $"{index}", Send: null)
                : throw IDestination.OtherBytes(wheel.Name, $"{index}");
        var upload = UploadOf(wheel);
        return new(wheel.Name, $"{index}", () => programs.Run(upload, $"uploading {wheel.Name}"));
    }

    private Command UploadOf(ReleaseFile wheel)
    {
        if (UsesUv)
            return WithLogin(
                ["uv", "publish", "--no-config", "--publish-url", Url],
                wheel,
                HasUvLogin ? null : Login?.ForUv
            );
        if (!programs.Has("twine"))
            throw new GoShimException("publishing wheels needs uv or twine", "install one of them");
        return WithLogin(Twine(), wheel, Login?.ForTwine);
    }

    private Command WithLogin(string[] uploader, ReleaseFile wheel, List<VariableChange>? login)
    {
        var withoutOthers = programs.KeepingOnly([Tokens.IdentityToken, .. PyPiLogin.Passwords]);
        return Command.Find([.. uploader, wheel.Path], [.. withoutOthers, .. login ?? []], programs.Scratch);
    }

    private string[] Twine()
    {
        // Without a URL, twine takes its login from the [pypi] section of ~/.pypirc.
        string[] repository = Url == PublicUrl ? [] : ["--repository-url", Url];
        string[] quiet = Programs.CanAsk ? [] : ["--non-interactive", "--disable-progress-bar"];
        return ["twine", "--no-color", "upload", .. quiet, .. repository];
    }
}
