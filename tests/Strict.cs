using System.Runtime.CompilerServices;

namespace Wattpath.Testing;

/// <summary>In every test project, so that a stage of the planner that fails also fails its test, even in a tool that it starts.</summary>
internal static class Strict
{
    [ModuleInitializer]
    public static void TurnOn() => Environment.SetEnvironmentVariable("WATTPATH_STRICT", "1");
}
