using CsCheck;
using GoShim.Core.Trust;

namespace GoShim.Tests.Trust;

public sealed class FileHashCollectionTests
{
    private static readonly Gen<string> AnyName = Seeded
        .AnyOf("a", "B", "/", ".", " ", "é", "\uFF5E", "\U0001F600", new string('x', 500))
        .Array[1, 6]
        .Select(string.Concat);

    /// <summary>The longer lists fill more than one of the collection's blocks.</summary>
    private static readonly Gen<List<FileHash>> AnyFiles = AnyName
        .Array[0, 2000]
        .Select(names => names.Distinct().Select(FileNamed).ToList());

    [Fact]
    public void It_gives_back_the_files_that_were_added() => AnyFiles.ForAll(cases: 30, files =>
        {
            FileHashCollection collection = [.. files];
            Assert.Equal(files, collection.ToList());
        });

    [Fact]
    public void Its_list_has_every_file_in_the_order_of_the_names_bytes() => AnyFiles.ForAll(cases: 30, files =>
        {
            var sorted = files.OrderBy(NameAsHex, StringComparer.Ordinal);
            var lines = sorted.Select(file => $"{file.Sha256}  top/{file.Name}\n");
            Assert.Equal(string.Concat(lines), ListOf([.. files], prefix: "top/"));
        });

    [Fact]
    public void A_character_beyond_UFFFF_sorts_last_as_in_Go_and_unlike_in_UTF16()
    {
        var hash = Sha256.OfText("");
        var list = ListOf([new("\U0001F600", hash), new("\uFF5E", hash)], prefix: "");
        Assert.Equal($"{hash}  \uFF5E\n{hash}  \U0001F600\n", list);
    }

    [Fact]
    public void No_file_is_lost_when_several_threads_add_them()
    {
        var files = Enumerable.Range(0, 50_000).Select(number => FileNamed($"src/{number}.go")).ToList();
        FileHashCollection collection = [];
        Parallel.ForEach(files, collection.Add);
        Assert.Equal(ListOf([.. files], prefix: ""), ListOf(collection, prefix: ""));
    }

    private static FileHash FileNamed(string name) => new(name, Sha256.OfText(name));

    private static string NameAsHex(FileHash file) => Convert.ToHexString(Encoding.UTF8.GetBytes(file.Name));

    private static string ListOf(FileHashCollection files, string prefix)
    {
        using var list = new MemoryStream();
        files.WriteList(list, prefix);
        return Encoding.UTF8.GetString(list.ToArray());
    }
}
