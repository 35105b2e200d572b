using Wattpath.Core.Model;

namespace Wattpath.Cli;

/// <summary>Tells the user what ended a command, or a round of steering.</summary>
internal static class Faults
{
    /// <returns>The exit code for it.</returns>
    public static int Report(Exception fault)
    {
        switch (fault)
        {
            case InvalidInputException invalid:
                foreach (var problem in invalid.Problems)
                    Terminal.Error(problem.ToString());
                return ExitCode.BadInput;
            case OperationCanceledException:
                Terminal.Error("Stopped before there was a result.");
                break;
            case OutOfMemoryException:
                var megabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20;
                Terminal.Error(Invariant($"Memory ran out. This process may have {megabytes:N0} MB."));
                break;
            case IOException or UnauthorizedAccessException:
                Terminal.Error(fault.Message);
                break;
            default:
                Terminal.Error("This is a fault in Wattpath; please report it with the text below.");
                Array.ForEach(fault.ToString().ReplaceLineEndings("\n").Split('\n'), Terminal.Note);
                break;
        }
        return ExitCode.Fault;
    }
}
