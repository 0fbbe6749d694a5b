using System.Runtime;
using System.Runtime.CompilerServices;
using GoShim.Core;
using GoShim.Core.Configuration;
using GoShim.Core.Files;
using GoShim.Core.Store;
using static GoShim.Shim.FastLaunch.EarlyLibc;
using static GoShim.Shim.FastLaunch.LaunchRecord;

namespace GoShim.Shim.FastLaunch;

/// <summary>
/// Repeats a recorded launch before the runtime starts. README.md, beside this file, has the rules for code here.
/// </summary>
[SkipLocalsInit]
internal static unsafe class EarlyLaunch
{
    /// <summary>A static buffer, because the first `malloc` costs three system calls and several pages.</summary>
    private static Memory memory;

    [InlineArray((LongestUsual + ScratchSize) / sizeof(ulong))]
    private struct Memory
    {
        private ulong word;
    }

    /// <summary>
    /// True if the caller ignored SIGPIPE. The runtime overwrites that state when it starts, so it is saved here. The
    /// ordinary path can then pass on the same signal state as the early path.
    /// </summary>
    public static bool CallerIgnoredBrokenPipes { get; private set; }

    /// <summary>
    /// Replaces the C library's start function, which runs the runtime's constructors and then `main`. Only argc
    /// (<paramref name="count"/>) and argv (<paramref name="words"/>) are read; the other arguments are passed on.
    /// </summary>
    [RuntimeExport("__wrap___libc_start_main")]
    public static int Enter(nint main, int count, byte** words, nint init, nint fini, nint loaderFini, nint stackEnd)
    {
        var variables = words + count + 1;
        if (count > 0)
        {
            fixed (Memory* room = &memory)
                TryRepeat(count, words, variables, record: (byte*)room);
        }
        CallerIgnoredBrokenPipes = IsIgnored(Libc.BrokenPipe);
        return RealStart(main, count, words, init, fini, loaderFini, stackEnd);
    }

    private static bool IsIgnored(int signal)
    {
        var action = stackalloc nint[32]; // struct sigaction, which begins with the handler
        return sigaction(signal, null, action) == 0 && *action == Libc.IgnoreSignal;
    }

    /// <summary>Executes the recorded command. Returns only on a cache miss, and has then changed nothing.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void TryRepeat(int count, byte** words, byte** variables, byte* record)
    {
        var sharedKey = SharedKeyOf(count, words, scratch: record);
        if (sharedKey == 0)
            return;
        var length = RecordReader.Read(sharedKey, &record);
        if (length == 0)
            length = RecordReader.Read(ExactKeyOf(sharedKey, count, words), &record);
        if (length == 0)
            return;

        // The first use of each memory page costs a page fault, so the scratch space starts where the record ends.
        var scratch = record + Aligned(length);
        var dropped = record[DroppedOffset];
        var program = record + ProgramOffset;
        var usageMarks = After(program);
        var changes = AfterList(usageMarks);
        if (!AnswersAreTheSame(AfterList(changes), record + length, scratch))
            return;
        var wouldStartItself = strcmp(program, words[0]) == 0;
        if (!wouldStartItself && AreFresh(usageMarks))
            Exec(program, count - dropped, words + dropped, variables, changes, scratch);
    }

    private static nint Aligned(nint length) => (length + 7) & ~7;

    private static byte* After(byte* text) => text + strlen(text) + 1;

    /// <summary>Skips a list of strings, including the empty string that ends the list.</summary>
    private static byte* AfterList(byte* text)
    {
        while (*text != 0)
            text = After(text);
        return text + 1;
    }

    private static bool AnswersAreTheSame(byte* observation, byte* end, byte* scratch)
    {
        while (observation < end)
        {
            var subject = observation + 1;
            var answer = (ulong*)After(subject);
            if (Answer((Question)(*observation), subject, scratch) != *answer)
                return false;
            observation = (byte*)(answer + 1);
        }
        return true;
    }

    /// <summary>
    /// Repeats one recorded read, and returns the fingerprint of what <see cref="TrackedEnvironment"/> would get now.
    /// </summary>
    private static ulong Answer(Question question, byte* subject, byte* scratch)
    {
        if (question == Question.Exists)
            return access(subject, 0) == 0 ? Fingerprint(scratch, 0) : NoAnswer;
        if (question == Question.IsWritable)
            return access(subject, MayWrite) == 0 ? Fingerprint(scratch, 0) : NoAnswer;
        if (question == Question.IsNoLink)
            return readlink(subject, scratch, 1) < 0 && *ErrorNumber() == NotALink ? Fingerprint(scratch, 0) : NoAnswer;
        if (question == Question.IsAbsent)
            return IsAbsent(subject, scratch) ? Fingerprint(scratch, 0) : NoAnswer;
        if (question == Question.IsWatched)
            return isatty(2) == 1 ? Fingerprint(scratch, 0) : NoAnswer;
        if (question == Question.Day)
        {
            *(long*)scratch = time(null) / TimeSpan.SecondsPerDay;
            return Fingerprint(scratch, sizeof(long));
        }
        if (question == Question.Variable)
            return Fingerprint(getenv(subject));
        if (question == Question.Content)
            return ContentOf(subject, scratch);
        if (question == Question.Status)
            return StatusOf(subject, scratch);
        if (question == Question.Names)
            return NamesIn(subject, scratch);
        return Fingerprint(question == Question.RealPath ? realpath(subject, scratch) : getcwd(scratch, LongestPath));
    }

    /// <summary>`readlink` does not follow the last link, so a broken link is not mistaken for an absence.</summary>
    private static bool IsAbsent(byte* path, byte* scratch) =>
        readlink(path, scratch, 1) < 0 && *ErrorNumber() == Libc.NoSuchFile;

    private static ulong StatusOf(byte* path, byte* scratch)
    {
        Status status;
        if (statx(WorkingFolderDescriptor, path, 0, BasicStatus, &status) != 0)
            return NoAnswer;
        var fields = (long*)scratch;
        fields[0] = (long)status.Inode;
        fields[1] = (long)status.Size;
        fields[2] = status.ChangedSeconds * 1_000_000_000 + status.ChangedNanoseconds;
        return Fingerprint(scratch, 3 * sizeof(long));
    }

    private static ulong ContentOf(byte* path, byte* scratch)
    {
        var file = open(path, ReadWithoutBlocking);
        if (file < 0)
            return NoAnswer;
        var state = Start;
        nint length = 0,
            read;
        while ((read = pread(file, scratch, ScratchSize, length)) > 0 && length <= Limits.ModuleFile)
        {
            state = Mix(state, scratch, read);
            length += read;
        }
        _ = close(file);
        return read == 0 ? Mix(state, (ulong)length) : NoAnswer;
    }

    /// <summary>
    /// The fingerprint of a folder's names, each followed by a slash. The names are written over the kernel's directory
    /// entries in the same buffer. That is safe, because an entry is always longer than its name.
    /// </summary>
    private static ulong NamesIn(byte* path, byte* scratch)
    {
        var folder = open(path, ReadWithoutBlocking);
        if (folder < 0)
            return Fingerprint(scratch, 0);
        nint length = 0;
        nint read;
        do
        {
            var entries = scratch + Aligned(length);
            read = getdents64(folder, entries, ScratchSize - Aligned(length));
            length += CopyNames(entries, read, scratch + length);
        } while (read > 0);
        _ = close(folder);
        return read == 0 ? Fingerprint(scratch, length) : NoAnswer;
    }

    /// <returns>The number of bytes written.</returns>
    private static nint CopyNames(byte* entries, nint size, byte* to)
    {
        var end = to;
        for (var entry = entries; entry < entries + size; )
        {
            var name = entry + NameOffsetInEntry;
            entry += *(ushort*)(entry + SizeOffsetInEntry);
            if (strcmp(name, C("."u8)) == 0 || strcmp(name, C(".."u8)) == 0)
                continue;
            while (*name != 0)
                *end++ = *name++;
            *end++ = (byte)'/';
        }
        return (nint)(end - to);
    }

    private static bool AreFresh(byte* marks)
    {
        for (var mark = marks; *mark != 0; mark = After(mark))
        {
            if (!IsFresh(mark))
                return false;
        }
        return true;
    }

    private static bool IsFresh(byte* mark)
    {
        Status status;
        if (statx(WorkingFolderDescriptor, mark, 0, BasicStatus, &status) != 0)
            return false;
        var age = time(null) - status.ModifiedSeconds;
        return age is > -UsageMark.PrecisionInSeconds and < UsageMark.PrecisionInSeconds;
    }

    /// <summary>
    /// Works on copies of the arguments and the environment. If exec fails, the ordinary path then runs with the
    /// originals, and reports the error.
    /// </summary>
    private static void Exec(byte* program, int count, byte** words, byte** variables, byte* changes, byte* scratch)
    {
        var room = count + 2;
        for (var variable = variables; *variable is not null; variable++)
            room++;
        for (var change = changes; *change != 0; change = After(change))
            room++;
        var size = (nuint)(room * sizeof(byte*));
        var arguments = (byte**)(size <= ScratchSize ? scratch : malloc(size));
        if (arguments is null)
            return;
        for (var index = 0; index <= count; index++)
            arguments[index] = index == 0 ? program : words[index];

        var environment = arguments + count + 1;
        var length = 0;
        for (; variables[length] is not null; length++)
            environment[length] = variables[length];
        for (var change = changes; *change != 0; change = After(change))
            length = Apply(change, environment, length);
        environment[length] = null;
        _ = execve(program, arguments, environment);
    }

    /// <summary>
    /// Applies one change as setenv or unsetenv would. NAME=VALUE replaces the first entry of that name, or is added at
    /// the end. NAME alone removes all entries of that name.
    /// </summary>
    private static int Apply(byte* change, byte** environment, int length)
    {
        nint name = 0;
        while (change[name] is not (0 or (byte)'='))
            name++;
        var kept = 0;
        for (var index = 0; index < length; index++)
        {
            if (strncmp(environment[index], change, name) != 0 || environment[index][name] != '=')
            {
                environment[kept++] = environment[index];
            }
            else if (change[name] == '=')
            {
                environment[index] = change;
                return length;
            }
        }
        if (change[name] == '=')
            environment[kept++] = change;
        return kept;
    }
}
