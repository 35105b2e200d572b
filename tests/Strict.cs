using System.Runtime.CompilerServices;

namespace Wattpath.Testing;

/// <summary>Compiled into every test project. A stage of the planner that fails then fails its test, in a tool that it starts too.</summary>
internal static class Strict
{
    [ModuleInitializer]
    public static void TurnOn() => Environment.SetEnvironmentVariable("WATTPATH_STRICT", "1");
}
