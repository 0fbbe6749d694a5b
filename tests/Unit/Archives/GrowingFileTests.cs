using CsCheck;
using GoShim.Core.Archives;
using GoShim.Core.Sources;

namespace GoShim.Tests.Archives;

public sealed class GrowingFileTests : IDisposable
{
    /// <summary>More chunks than fit between the two threads, so that a sender with no reader would wait.</summary>
    private const int ManyChunks = 100;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);
    private static readonly Gen<byte[][]> AnyChunks = Gen.Byte.Array[0, 300].Array[0, 40];

    private readonly string folder = Directory.CreateTempSubdirectory("goshim-test-").FullName;

    [Fact]
    public void The_reader_gets_every_byte_and_the_file_keeps_those_before_saving_stopped() =>
        Gen.Select(AnyChunks, AnyChunks, AnyChunks)
            .ForAll(cases: 100, parts =>
            {
                var (earlier, saved, unsaved) = parts;
                using var file = Begun(Joined(earlier));
                using var reader = file.OpenOnce();
                var sender = Download(file, saved, unsaved, failure: null);

                var whole = Joined([.. earlier, .. saved, .. unsaved]);
                Assert.Equal(whole, ReadAll(reader));
                Assert.True(sender.Join(Patience));
                Assert.Equal(whole.Length, file.Length);
                Assert.Equal(Joined([.. earlier, .. saved]), File.ReadAllBytes(file.Path));
            });

    [Fact]
    public void A_download_that_is_not_read_just_once_is_saved_whole()
    {
        using var file = Begun([]);
        using var reader = file.Open();
        Download(
            file,
            saved:
            [
                [1, 2],
            ],
            unsaved:
            [
                [3],
                [4],
            ],
            failure: null
        );
        Assert.Equal([1, 2, 3, 4], ReadAll(reader));
        Assert.Equal([1, 2, 3, 4], File.ReadAllBytes(file.Path));
    }

    [Fact]
    public void A_failure_after_the_last_byte_reaches_the_reader()
    {
        var wrongHash = new InvalidDataException();
        using var file = Begun([]);
        using var reader = file.OpenOnce();
        Download(
            file,
            saved:
            [
                [1],
            ],
            unsaved: Chunks(ManyChunks),
            wrongHash
        );
        Assert.Same(wrongHash, Assert.Throws<InvalidDataException>(() => ReadAll(reader)));
    }

    [Fact]
    public void The_download_goes_on_to_its_end_when_the_reader_stops_early()
    {
        using var file = Begun([]);
        var reader = file.OpenOnce();
        var sender = Download(file, saved: [], unsaved: Chunks(ManyChunks), failure: null);
        Assert.Equal(1, reader.ReadByte());
        reader.Dispose();
        Assert.True(sender.Join(Patience));
        Assert.Equal(ManyChunks, file.Length);
    }

    [Theory]
    [InlineData(16_000_000, 100, true)]
    [InlineData(60_000_000, 590, true)]
    [InlineData(60_000_000, 610, false)]
    [InlineData(3_000_000, 1, false)]
    public void Only_a_download_that_is_known_to_be_fast_goes_unsaved(long received, int milliseconds, bool isFast) =>
        Assert.Equal(isFast, HashingTarget.IsTooFastToSave(received, TimeSpan.FromMilliseconds(milliseconds)));

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private static byte[] Joined(byte[][] chunks) => [.. chunks.SelectMany(chunk => chunk)];

    private static byte[][] Chunks(int count) => [.. Enumerable.Repeat<byte[]>([1], count)];

    private static byte[] ReadAll(Stream reader)
    {
        using var all = new MemoryStream();
        reader.CopyTo(all, bufferSize: 97);
        return all.ToArray();
    }

    private static Thread Download(GrowingFile file, byte[][] saved, byte[][] unsaved, Exception failure)
    {
        var sender = new Thread(() =>
        {
            Array.ForEach(saved, chunk => file.Append(chunk));
            file.StopSaving();
            Array.ForEach(unsaved, chunk => file.Append(chunk));
            file.End(failure);
        })
        {
            IsBackground = true,
        };
        sender.Start();
        return sender;
    }

    private GrowingFile Begun(byte[] earlier)
    {
        var path = Path.Join(folder, Path.GetRandomFileName());
        File.WriteAllBytes(path, earlier);
        return new(path);
    }
}
