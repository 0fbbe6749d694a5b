using System.Collections.Concurrent;
using System.Reflection;
using GoShim.Tests;
using Xunit.v3;

[assembly: RepeatWithoutFastLaunch]

namespace GoShim.Tests;

/// <summary>
/// Runs a test a second time, with the `fast-launch` setting off, if the fast path could have served one of its
/// launches. That is so only when goshim saved a launch record in the test's sandbox. A test with the trait
/// Runs=Once is never repeated: it sets the launch path itself, or is about something else.
/// </summary>
[AttributeUsage(AttributeTargets.Assembly)]
public sealed class RepeatWithoutFastLaunchAttribute : BeforeAfterTestAttribute
{
    private static readonly ConcurrentDictionary<string, bool> TestsWithLaunchRecords = [];
    private static readonly AsyncLocal<bool> IsRepeating = new();

    public static bool IsSecondRun => IsRepeating.Value;

    /// <summary>Notes whether the running test must be repeated, before the test can delete the evidence.</summary>
    public static void Inspect(Sandbox sandbox)
    {
        if (TestContext.Current.Test is not { } test || IsSecondRun || !MayRepeat(test))
            return;
        if (!TestsWithLaunchRecords.ContainsKey(test.UniqueID) && sandbox.HasLaunchRecords())
            TestsWithLaunchRecords[test.UniqueID] = true;
    }

    public override void After(MethodInfo methodUnderTest, IXunitTest test)
    {
        if (TestContext.Current.TestClassInstance is Sandbox sandbox)
            Inspect(sandbox);
        if (!TestsWithLaunchRecords.TryRemove(test.UniqueID, out _))
            return;

        TestContext.Current.TestOutputHelper.WriteLine("Repeated with fast-launch off.");
        IsRepeating.Value = true;
        try
        {
            var instance = Activator.CreateInstance(test.TestMethod.TestClass.Class);
            using var disposal = instance as IDisposable;
            methodUnderTest.Invoke(instance, BindingFlags.DoNotWrapExceptions, null, test.TestMethodArguments, null);
        }
        catch (Exception failure) when (failure is not Xunit.Sdk.SkipException)
        {
            throw new InvalidOperationException("The test failed when it was repeated with fast-launch off.", failure);
        }
        finally
        {
            IsRepeating.Value = false;
        }
    }

    private static bool MayRepeat(Xunit.Sdk.ITest test) =>
        !test.Traits.TryGetValue("Runs", out var values) || !values.Contains("Once");
}
