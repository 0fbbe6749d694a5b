using GoShim.Tests;
using Xunit.Sdk;
using Xunit.v3;

// A test spends much of its time waiting for a child process, so there are more threads than a small machine has cores.
[assembly: Parallelization(MaxThreads = 4)]
[assembly: TestCollectionOrderer(typeof(SlowClassesFirst))]

namespace GoShim.Tests;

/// <summary>Starts the classes with the trait Speed=Slow first, so that no core is idle while the last one finishes.</summary>
public sealed class SlowClassesFirst : ITestCollectionOrderer
{
    private static readonly List<string> SlowClasses =
    [
        .. typeof(SlowClassesFirst).Assembly.GetTypes().Where(IsSlow).Select(type => type.FullName),
    ];

    public IReadOnlyCollection<TTestCollection> OrderTestCollections<TTestCollection>(
        IReadOnlyCollection<TTestCollection> testCollections
    )
        where TTestCollection : ITestCollection => [.. testCollections.OrderByDescending(each => HasSlowClass(each))];

    private static bool IsSlow(Type type) =>
        type.GetCustomAttributes(inherit: true).OfType<TraitAttribute>().Any(trait => trait.Value == "Slow");

    /// <summary>Each class is a collection, whose name includes the name of the class.</summary>
    private static bool HasSlowClass(ITestCollection collection) =>
        SlowClasses.Exists(name => collection.TestCollectionDisplayName.Contains(name, StringComparison.Ordinal));
}
