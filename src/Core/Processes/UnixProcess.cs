using System.Runtime.InteropServices;
using GoShim.Core.Files;

namespace GoShim.Core.Processes;

/// <summary>Operations on the current process on Unix: reading its raw arguments, handling signals, and exec.</summary>
public static unsafe class UnixProcess
{
    /// <summary>
    /// All arguments, including argv[0]. Bytes that are not valid UTF-8 are preserved, which the runtime's own decoding
    /// does not do.
    /// </summary>
    public static string[] Arguments()
    {
        var decoded = Environment.GetCommandLineArgs();
        if (OperatingSystem.IsMacOS())
            return MacArguments(decoded.Length);
        if (FileReader.Read("/proc/self/cmdline", int.MaxValue - 1) is not [.. var raw, 0])
            return decoded;
        // Under a loader or an emulator the list has more words in front.
        var words = NativeText.Decode(raw).Split('\0');
        return words.Length >= decoded.Length ? words[^decoded.Length..] : decoded;
    }

    /// <summary>
    /// Replaces this process with the program (exec), keeping the process ID and the file descriptors. Never returns,
    /// but throws on failure.
    /// </summary>
    /// <param name="command">The program to run.</param>
    /// <param name="callerIgnoredBrokenPipes">
    /// True if it is known that SIGPIPE was ignored before the runtime started.
    /// </param>
    public static int Exec(Command command, bool callerIgnoredBrokenPipes)
    {
        foreach (var (name, value) in command.Changes)
        {
            if (value is null)
                _ = Libc.UnsetVariable(NativeText.Encode(name));
            else
                _ = Libc.SetVariable(NativeText.Encode(name), NativeText.Encode(value), overwrite: 1);
        }

        var arguments = (byte**)NativeMemory.AllocZeroed((nuint)command.Arguments.Count + 2, (nuint)sizeof(byte*));
        for (var index = 0; index <= command.Arguments.Count; index++)
        {
            var bytes = NativeText.Encode(index == 0 ? command.Program : command.Arguments[index - 1]);
            arguments[index] = (byte*)NativeMemory.Alloc((nuint)bytes.Length);
            bytes.CopyTo(new Span<byte>(arguments[index], bytes.Length));
        }

        // The runtime ignores SIGPIPE before Main, and an ignored signal stays ignored across exec.
        Libc.SetSignalHandler(Libc.BrokenPipe, callerIgnoredBrokenPipes ? Libc.IgnoreSignal : 0);
        Libc.Exec(NativeText.Encode(command.Program), arguments);
        var error = Libc.LastError;
        throw command.CannotStart(error, Marshal.GetPInvokeErrorMessage(error));
    }

    /// <summary>
    /// Installs a SIGPIPE handler. Children then do not inherit the runtime's "ignore SIGPIPE" setting, and a closed
    /// socket still cannot kill goshim. This works because exec resets a handled signal to its default. getpid serves
    /// as a handler that does nothing.
    /// </summary>
    public static void CatchBrokenPipes() =>
        Libc.SetSignalHandler(Libc.BrokenPipe, NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), "getpid"));

    /// <summary>Ends this process with the signal, which tells a calling shell to stop its script as well.</summary>
    public static void DieOf(int signal)
    {
        Libc.SetSignalHandler(signal, 0);
        Signal(Environment.ProcessId, signal);
        Thread.Sleep(200); // The signal may be delivered to another thread, so wait for it.
    }

    /// <returns>
    /// False if the signal could not be sent, as when there is no such process. Signal 0 only checks that the process
    /// exists.
    /// </returns>
    public static bool Signal(int process, int signal) => Libc.SendSignal(process, signal) == 0;

    private static string[] MacArguments(int count)
    {
        var pointers = *Libc.MacArguments();
        var words = new string[count];
        for (var index = 0; index < count; index++)
            words[index] = NativeText.Decode(pointers[index]) ?? "";
        return words;
    }
}
