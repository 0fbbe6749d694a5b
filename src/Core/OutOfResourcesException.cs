using System.ComponentModel;
using System.Net.Sockets;
using GoShim.Core.Files;

namespace GoShim.Core;

/// <summary>The process has reached its limit of memory, threads or open files. The message is one line.</summary>
public sealed class OutOfResourcesException(string message, Exception? cause) : GoShimException(message, null, cause)
{
    private const string MemoryOrThreadsMessage =
        "ran out of memory or threads; raise `ulimit -v`, `ulimit -u` or the container's limits";

    // Values of errno.
    private const int TryAgainOnLinux = 11,
        NoMemory = 12,
        TooManyOpenFilesInSystem = 23;

    /// <summary>.NET reports both in the same way, because a thread needs memory for its stack.</summary>
    public static OutOfResourcesException OfMemoryOrThreads(Exception? cause = null) =>
        new(MemoryOrThreadsMessage, cause);

    public static OutOfResourcesException OfDescriptors(Exception? cause = null) =>
        new("ran out of file descriptors; raise `ulimit -n`", cause);

    /// <returns>Null unless the exception, or one that caused it, shows that a resource has run out.</returns>
    public static OutOfResourcesException? Behind(Exception error) =>
        error switch
        {
            OutOfResourcesException known => known,
            OutOfMemoryException or ThreadStartException => OfMemoryOrThreads(error),
            // The thread that receives signals is started by a type's initializer, which reports it as an I/O error.
            TypeInitializationException { InnerException: IOException { HResult: TryAgainOnLinux } } =>
                OfMemoryOrThreads(error),
            // A name lookup that no DNS server answers has the same error number as a lack of threads.
            SocketException { SocketErrorCode: SocketError.TryAgain } => null,
            Win32Exception { NativeErrorCode: TryAgainOnLinux or NoMemory } when OperatingSystem.IsLinux() =>
                OfMemoryOrThreads(error),
            IOException { HResult: Libc.TooManyOpenFiles or TooManyOpenFilesInSystem } => OfDescriptors(error),
            Win32Exception { NativeErrorCode: Libc.TooManyOpenFiles } => OfDescriptors(error),
            SocketException { SocketErrorCode: SocketError.TooManyOpenSockets } => OfDescriptors(error),
            { InnerException: { } cause } => Behind(cause),
            _ => null,
        };
}
