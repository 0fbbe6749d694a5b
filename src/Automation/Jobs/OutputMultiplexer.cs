using GoShim.Core;
using GoShim.Core.Streams;

namespace GoShim.Automation.Jobs;

/// <summary>
/// Keeps the output of parallel jobs separate and unchanged. One job's output is shown live. The output of the other
/// jobs is buffered and shown later.
/// </summary>
internal sealed class OutputMultiplexer(JobConsole console, bool isQuiet)
{
    private readonly Lock gate = new();
    private readonly List<JobOutput> queue = [];
    private GoShimException? lost;

    public static string Heading(string name) => $"--- {name}";

    public JobOutput AddJob(string name)
    {
        lock (gate)
        {
            var jobOutput = new JobOutput(this, name, console);
            if (isQuiet)
                return jobOutput;
            queue.Add(jobOutput);
            if (queue.Count == 1)
                jobOutput.Show();
            return jobOutput;
        }
    }

    public void ThrowIfOutputWasLost()
    {
        if (lost is not null)
            throw lost;
    }

    /// <summary>
    /// Saves a write error for later. The jobs' pipes must still be drained, or the jobs would never end.
    /// </summary>
    private void Emit(Stream to, ReadOnlySpan<byte> bytes)
    {
        try
        {
            to.Write(bytes);
        }
        catch (Exception error) when (GoShimException.IsExpected(error))
        {
            lost ??= GoShimException.From(error);
        }
    }

    private void Leave(JobOutput jobOutput, bool passed)
    {
        if (isQuiet)
        {
            if (!passed)
                jobOutput.Show();
            return;
        }
        jobOutput.HasLeft = true;
        if (queue[0] != jobOutput)
            return;
        // Show the buffered output of each finished job as one block. Then a job that is still running goes live.
        foreach (var done in queue.Skip(1).Where(other => other.HasLeft))
            done.Show();
        queue.RemoveAll(other => other.HasLeft);
        queue.FirstOrDefault()?.Show();
    }

    private sealed record Chunk(Stream To, byte[] Bytes);

    internal sealed class JobOutput(OutputMultiplexer multiplexer, string name, JobConsole console)
    {
        private List<Chunk>? held = [];

        public Stream Output => field ??= new WriteOnlyStream(bytes => Write(console.Output, bytes));
        public Stream Errors => field ??= new WriteOnlyStream(bytes => Write(console.Errors, bytes));
        public bool HasLeft { get; set; }

        public void Leave(bool passed)
        {
            lock (multiplexer.gate)
                multiplexer.Leave(this, passed);
        }

        public void Show()
        {
            console.Reporter.Notice(Heading(name));
            held!.ForEach(chunk => multiplexer.Emit(chunk.To, chunk.Bytes));
            held = null;
        }

        private void Write(Stream to, ReadOnlySpan<byte> bytes)
        {
            lock (multiplexer.gate)
            {
                if (held is null)
                    multiplexer.Emit(to, bytes);
                else
                    held.Add(new(to, bytes.ToArray()));
            }
        }
    }
}
