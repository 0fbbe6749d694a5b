namespace GoShim.Tests.Harness;

/// <summary>The clone of the repository that these tests were built in.</summary>
public static class Checkout
{
    public static string Root { get; } =
        Core
            .Files.Paths.Upwards(AppContext.BaseDirectory)
            .First(folder => File.Exists(Path.Join(folder, "GoShim.sln")));

    public static string PathOf(string name) => Path.GetFullPath(name, Root);
}
