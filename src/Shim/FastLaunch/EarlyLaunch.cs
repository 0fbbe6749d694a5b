using System.Runtime;
using System.Runtime.CompilerServices;
using GoShim.Core;
using GoShim.Core.Host;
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
    private const int ScratchSize = 32 << 10;

    /// <summary>
    /// What the runtime is about to hide, kept so that the ordinary path can pass on the same signal state as this one.
    /// </summary>
    public static bool CallerIgnoredBrokenPipes { get; private set; }

    [RuntimeExport("__wrap_main")]
    public static int Enter(int count, byte** words, byte** variables)
    {
        if (count > 0)
            TryRepeat(count, words, variables);
        CallerIgnoredBrokenPipes = IsIgnored(Libc.BrokenPipe);
        return RealMain(count, words, variables);
    }

    // A buffer on Enter's own stack would get a guard value, which the runtime changes as it starts: Enter would abort
    // on return.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool IsIgnored(int signal)
    {
        var action = stackalloc nint[32]; // struct sigaction, which begins with the handler
        return sigaction(signal, null, action) == 0 && *action == Libc.IgnoreSignal;
    }

    /// <summary>Returns only on a miss, having changed nothing.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void TryRepeat(int count, byte** words, byte** variables)
    {
        var record = (byte*)malloc(Longest + ScratchSize);
        if (record is null)
            return;
        var scratch = record + Longest;
        var call = CallOf(count, words, scratch);
        var length = call == 0 ? 0 : ReadRecord(call, record, scratch);
        if (!IsWhole(record, length) || *(ulong*)(record + KeyOffset) != KeyOf(call))
            return;

        var dropped = record[DroppedOffset];
        var program = record + ProgramOffset;
        var usageMarks = After(program);
        var changes = AfterList(usageMarks);
        if (!AnswersAreTheSame(AfterList(changes), record + length, scratch))
            return;
        var wouldStartItself = strcmp(program, words[0]) == 0;
        if (!wouldStartItself && AreFresh(usageMarks))
            Exec(program, count - dropped, words + dropped, variables, changes);
    }

    private static byte* After(byte* text) => text + strlen(text) + 1;

    /// <summary>Passes strings up to and including an empty one.</summary>
    private static byte* AfterList(byte* text)
    {
        while (*text != 0)
            text = After(text);
        return text + 1;
    }

    private static bool IsWhole(byte* record, nint length) =>
        length > DroppedOffset && *(ulong*)record == Fingerprint(record + KeyOffset, length - KeyOffset);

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

    /// <returns>Its length, or 0.</returns>
    private static nint ReadRecord(ulong call, byte* record, byte* path)
    {
        var file = OpenRecord(call, path);
        if (file < 0)
            return 0;
        var length = IsOursAlone(file) ? pread(file, record, Longest, 0) : 0;
        _ = close(file);
        return length;
    }

    /// <summary>
    /// If this guesses the home wrongly it finds no record, or one whose own observations do not match.
    /// </summary>
    private static int OpenRecord(ulong call, byte* path)
    {
        var chosen = getenv(C("GOSHIM_HOME"u8));
        if (chosen is not null && *chosen != 0)
            return OpenSlot(call, path, chosen, C("/launches/"u8));
        var file = OpenSlot(call, path, getenv(C("HOME"u8)), C("/.goshim/launches/"u8));
        if (file >= 0)
            return file;

        // The home that goshim was installed in: by the link that started it, else by the file itself.
        const nuint StartedPath = 31;
        var started = getauxval(StartedPath);
        var program = path + 2 * LongestPath;
        if (started is not null && strlen(started) < LongestPath)
        {
            _ = stpcpy(program, started);
            file = OpenSlotBeside(call, path, program);
        }
        var length = file < 0 ? readlink(C("/proc/self/exe"u8), program, LongestPath) : 0;
        if (length <= 0)
            return file;
        program[length] = 0;
        return OpenSlotBeside(call, path, program);
    }

    private static int OpenSlotBeside(ulong call, byte* path, byte* program)
    {
        *NameOf(program) = 0;
        return OpenSlot(call, path, program, C("../launches/"u8));
    }

    private static int OpenSlot(ulong call, byte* path, byte* start, byte* rest)
    {
        if (start is null || *start != '/' || strlen(start) > LongestPath)
            return -1;
        var name = stpcpy(stpcpy(path, start), rest);
        name[0] = C("0123456789abcdef"u8)[(call >> 4) & 15];
        name[1] = C("0123456789abcdef"u8)[call & 15];
        name[2] = 0;
        return open(path, ReadWithoutBlocking);
    }

    private static bool IsOursAlone(int file)
    {
        const int OthersMayWrite = 0b000_010_010;
        Status status;
        if (statx(file, C(""u8), EmptyPath, BasicStatus, &status) != 0)
            return false;
        return status.Owner == geteuid() && (status.Mode & OthersMayWrite) == 0;
    }

    /// <summary>What <see cref="Surroundings"/> would be told now.</summary>
    private static ulong Answer(Question question, byte* subject, byte* scratch)
    {
        if (question == Question.Exists)
            return access(subject, 0) == 0 ? Fingerprint(scratch, 0) : NoAnswer;
        if (question == Question.IsNoLink)
            return readlink(subject, scratch, 1) < 0 && *ErrorNumber() == NotALink ? Fingerprint(scratch, 0) : NoAnswer;
        if (question == Question.Variable)
            return Fingerprint(getenv(subject));
        if (question == Question.Content)
            return ContentOf(subject, scratch);
        if (question == Question.Names)
            return NamesIn(subject, scratch);
        return Fingerprint(question == Question.RealPath ? realpath(subject, scratch) : getcwd(scratch, LongestPath));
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

    private static ulong NamesIn(byte* path, byte* scratch)
    {
        const int RoomForOneName = 512;
        var folder = opendir(path);
        if (folder is null)
            return Fingerprint(scratch, 0);
        var limit = scratch + ScratchSize - RoomForOneName;
        var end = scratch;
        for (var entry = readdir(folder); entry is not null && end < limit; entry = readdir(folder))
        {
            var name = entry + NameOffsetInEntry;
            if (strcmp(name, C("."u8)) != 0 && strcmp(name, C(".."u8)) != 0)
                end = stpcpy(stpcpy(end, name), C("/"u8));
        }
        _ = closedir(folder);
        return end < limit ? Fingerprint(scratch, (nint)(end - scratch)) : NoAnswer;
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

    /// <summary>Works on copies of both lists, so that a failed exec leaves the ordinary path to explain it.</summary>
    private static void Exec(byte* program, int count, byte** words, byte** variables, byte* changes)
    {
        var room = count + 2;
        for (var variable = variables; *variable is not null; variable++)
            room++;
        for (var change = changes; *change != 0; change = After(change))
            room++;
        var arguments = (byte**)malloc((nuint)(room * sizeof(byte*)));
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

    /// <summary>As setenv and unsetenv do: replace the first or add at the end, or remove all.</summary>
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
