namespace System.Runtime;

/// <summary>
/// The AOT compiler knows this attribute by name. Unlike UnmanagedCallersOnly, it exports a method without starting the
/// runtime on entry.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class RuntimeExportAttribute(string name) : Attribute
{
    public string Name => name;
}
