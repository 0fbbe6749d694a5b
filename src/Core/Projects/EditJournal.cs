using GoShim.Core.Configuration;
using GoShim.Core.Files;

namespace GoShim.Core.Projects;

/// <summary>
/// Applies the file changes of one edit. Two files cannot be renamed atomically, so the changes are first written to a
/// journal. If the process is killed between the renames, the next edit of that project finishes the work. The caller
/// holds the home's lock on project files.
/// </summary>
internal sealed class EditJournal(string path)
{
    private const int Limit = 64 << 20;
    private const string Absent = "-";
    private const string Prefix = "edit-1";

    private sealed record Step(FileChange Change, string Temporary);

    /// <summary>A file that the edit changes; null if the journal cannot be read.</summary>
    public string? FirstFile => ReadSteps().FirstOrDefault()?.Change.Path;

    public static EditJournal NewIn(string folder) => new(Path.Join(folder, $"{Prefix}-{Random.Shared.NextInt64():x}"));

    public static IEnumerable<EditJournal> AllIn(string folder) =>
        FileReader
            .Names(folder)
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal) && !Path.HasExtension(name))
            .Select(name => new EditJournal(Path.Join(folder, name)));

    public void Apply(List<FileChange> changes)
    {
        if (changes.Count == 0)
            return;
        var files = changes.ConvertAll(change => new PendingFile(change.Path));
        var newFolders = changes.SelectMany(MissingFolders).Distinct().ToList();
        var done = 0;
        try
        {
            Note(changes.Zip(files, (change, file) => new Step(change, file.Temporary)));
            foreach (var (change, file) in changes.Zip(files))
                Prepare(change, file);
            for (; done < changes.Count; done++)
                Publish(changes[done], files[done]);
        }
        catch
        {
            foreach (var change in changes.Take(done).Where(change => Holds(change.Path, change.After)))
                Put(change.Path, change.Before, change.Mode);
            files.ForEach(file => file.Dispose());
            newFolders.ForEach(folder => FileMoves.Try(() => Directory.Delete(folder)));
            throw;
        }
        finally
        {
            FileMoves.TryDelete(path);
        }
    }

    /// <summary>
    /// Finishes an edit whose process was killed. If someone has since changed a file that the edit had not yet
    /// written, all files are left as they are.
    /// </summary>
    /// <returns>The files that were written.</returns>
    public List<string> FinishKilledEdit()
    {
        try
        {
            var steps = ReadSteps();
            steps.ForEach(step => FileMoves.TryDelete(step.Temporary));
            var changes = steps.ConvertAll(step => step.Change).FindAll(change => change.IsEffective);
            var rest = changes.FindAll(change => !Holds(change.Path, change.After));
            var hadBegun = rest.Count < changes.Count;
            var isUntouched = rest.TrueForAll(change =>
                Holds(change.Path, change.Before) && !MissingFolders(change).Any()
            );
            if (!hadBegun || !isUntouched)
                return [];
            rest.ForEach(change => Put(change.Path, change.After, change.Mode));
            return rest.ConvertAll(change => change.Path);
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            // An edit that cannot be finished must not block every later edit.
            return [];
        }
        finally
        {
            File.Delete(path);
        }
    }

    /// <summary>Deepest first.</summary>
    private static IEnumerable<string> MissingFolders(FileChange change) =>
        Paths.Upwards(Path.GetDirectoryName(change.Path)).TakeWhile(folder => !Path.Exists(folder));

    private static void Prepare(FileChange change, PendingFile file)
    {
        if (change.After is null)
            return;
        Ownership.CreateFolder(Path.GetDirectoryName(change.Path)!);
        file.Fill(change.After, change.Mode, durable: true);
    }

    private static void Publish(FileChange change, PendingFile file)
    {
        if (change.After is null)
            File.Delete(change.Path);
        else
            file.Publish();
    }

    private static void Put(string file, byte[]? content, UnixFileMode? mode)
    {
        if (content is null)
            File.Delete(file);
        else
            AtomicFile.Write(file, content, mode);
    }

    private static bool Holds(string file, byte[]? content) =>
        RepositoryFiles.IsSame(FileReader.Read(file, Limits.ModuleFile), content);

    private static string Encode(byte[]? bytes) => bytes is null ? Absent : Convert.ToBase64String(bytes);

    private static byte[]? Decode(string text) => text == Absent ? null : Convert.FromBase64String(text);

    /// <summary>A line for each file: its path, temporary name, old content and new, in Base64, and its mode.</summary>
    private void Note(IEnumerable<Step> steps)
    {
        var text = new StringBuilder();
        foreach (var (change, temporary) in steps)
        {
            byte[]?[] fields =
            [
                Encoding.UTF8.GetBytes(change.Path),
                Encoding.UTF8.GetBytes(temporary),
                change.Before,
                change.After,
            ];
            text.AppendJoin(' ', fields.Select(Encode)).Append($" {(int?)change.Mode}\n");
        }
        AtomicFile.Write(path, Encoding.ASCII.GetBytes(text.ToString()), AtomicFile.Private, durable: false);
    }

    /// <returns>No steps if the journal is damaged, or belongs to another user.</returns>
    private List<Step> ReadSteps()
    {
        try
        {
            return Parse(Encoding.ASCII.GetString(FileReader.Read(path, Limit) ?? []));
        }
        catch (Exception error) when (GoShimException.IsExpected(error) || error is FormatException)
        {
            return [];
        }
    }

    private static List<Step> Parse(string journal)
    {
        static string Text(string field) => Encoding.UTF8.GetString(Convert.FromBase64String(field));

        List<Step> steps = [];
        foreach (var line in journal.Split('\n'))
        {
            if (line.Split(' ') is not [var file, var temporary, var before, var after, var bits])
                continue;
            UnixFileMode? mode = int.TryParse(bits, out var number) ? (UnixFileMode)number : null;
            steps.Add(new(new(Text(file), Decode(before), Decode(after), mode), Text(temporary)));
        }
        return steps;
    }
}
