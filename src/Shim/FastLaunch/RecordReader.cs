using static GoShim.Shim.FastLaunch.EarlyLibc;
using static GoShim.Shim.FastLaunch.LaunchRecord;

namespace GoShim.Shim.FastLaunch;

/// <summary>Finds a call's record, before the runtime starts.</summary>
internal static unsafe class RecordReader
{
    private const nint NoFile = -2;

    /// <param name="record">
    /// A buffer for a usual record. It is replaced with a larger one if the record needs that.
    /// </param>
    /// <returns>
    /// The length of a complete record that this same executable wrote for this key; 0 if there is none.
    /// </returns>
    public static nint Read(ulong key, byte** record)
    {
        for (var choice = 0; choice < SlotChoices; choice++)
        {
            var length = ReadSlot(SlotOf(key, choice), record);
            if (length == NoFile)
                return 0; // The writer fills slots in order, so the next slot cannot have the record.
            if (!IsWhole(*record, length) || *(ulong*)(*record + KeyOffset) != key)
                continue;
            // The path that this executable was started by is quicker to stat than /proc/self/exe.
            var thisFile = IdentityOf(getauxval(StartedPath));
            return *(ulong*)(*record + WriterOffset) == thisFile ? length : 0;
        }
        return 0;
    }

    private static nint ReadSlot(byte slot, byte** record)
    {
        var file = Open(slot, path: *record);
        if (file < 0)
            return NoFile;
        var size = SizeIfOursAlone(file);
        var length = size <= Longest && MakeRoom(record, size) ? pread(file, *record, (nint)size, 0) : 0;
        _ = close(file);
        return length;
    }

    private static bool MakeRoom(byte** record, ulong size)
    {
        if (size <= LongestUsual)
            return true;
        var larger = (byte*)malloc((nuint)size + sizeof(ulong) + ScratchSize);
        if (larger is not null)
            *record = larger;
        return larger is not null;
    }

    /// <summary>
    /// Opens a slot's file in the goshim home. A wrong guess at the home is harmless: it finds either no record, or a
    /// record whose recorded reads do not match.
    /// </summary>
    private static int Open(byte slot, byte* path)
    {
        var chosen = getenv(C("GOSHIM_HOME"u8));
        var isChosen = chosen is not null && *chosen != 0;
        var file = isChosen ? OpenIn(slot, path, chosen, C("/launches/"u8)) : -1;
        // If a home is read-only, its records are kept in the user's default home.
        if (file < 0)
            file = OpenIn(slot, path, getenv(C("HOME"u8)), C("/.goshim/launches/"u8));
        if (file >= 0 || isChosen)
            return file;

        // Try the home that goshim is installed in: first by the path that goshim was started by, which may be a link,
        // then by the executable's real path.
        var started = getauxval(StartedPath);
        var program = path + 2 * LongestPath;
        if (started is not null && strlen(started) < LongestPath)
        {
            _ = stpcpy(program, started);
            file = OpenBeside(slot, path, program);
        }
        var length = file < 0 ? readlink(C("/proc/self/exe"u8), program, LongestPath) : 0;
        if (length <= 0)
            return file;
        program[length] = 0;
        return OpenBeside(slot, path, program);
    }

    private static int OpenBeside(byte slot, byte* path, byte* program)
    {
        *NameOf(program) = 0;
        return OpenIn(slot, path, program, C("../launches/"u8));
    }

    private static int OpenIn(byte slot, byte* path, byte* start, byte* rest)
    {
        if (start is null || *start != '/' || strlen(start) > LongestPath)
            return -1;
        var name = stpcpy(stpcpy(path, start), rest);
        name[0] = C("0123456789abcdef"u8)[slot >> 4];
        name[1] = C("0123456789abcdef"u8)[slot & 15];
        name[2] = 0;
        return open(path, ReadWithoutBlocking);
    }

    /// <returns>Zero for a file that another user may have written.</returns>
    private static ulong SizeIfOursAlone(int file)
    {
        const int OthersMayWrite = 0b000_010_010;
        Status status;
        if (statx(file, C(""u8), EmptyPath, BasicStatus, &status) != 0)
            return 0;
        return status.Owner == geteuid() && (status.Mode & OthersMayWrite) == 0 ? status.Size : 0;
    }
}
