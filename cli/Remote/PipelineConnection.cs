using Azure;
using Azure.Identity;
using Azure.Storage.Blobs;
using Wattpath.Core.Model;
using Wattpath.Pipeline;
using Wattpath.Pipeline.Client;
using Wattpath.Pipeline.Storage;

namespace Wattpath.Cli.Remote;

/// <summary>The storage account that WATTPATH_STORAGE names.</summary>
internal static class PipelineConnection
{
    public const string Variable = "WATTPATH_STORAGE";

    /// <summary>Someone is waiting, so a store that is not there is given up after some seconds.</summary>
    private static readonly TimeSpan FirstRetryPause = TimeSpan.FromMilliseconds(100);

    public static string Setting =>
        Environment.GetEnvironmentVariable(Variable)?.Trim() is { Length: > 0 } setting
            ? setting
            : throw new InvalidInputException(
                $"{Variable} is not set; set it to what `wattpath local` prints, or to a storage account's URL");

    public static PipelineClient Open(string setting) => new(new AzureBlobs(Service(setting)), FirstRetryPause);

    /// <summary>Runs a command, and words the faults of storage for its user.</summary>
    public static Task<int> RunAsync(Func<PipelineClient, Task<int>> command) => WordedAsync(() => command(Open(Setting)));

    public static async Task<T> WordedAsync<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch (Exception fault) when (Explain(fault) is { } explanation)
        {
            throw new IOException(explanation, fault);
        }
    }

    public static string? Explain(Exception fault) =>
        fault switch
        {
            RequestFailedException { Status: 0 } =>
                $"{Variable} does not answer: {Retries.Describe(fault)}. Is `wattpath local` still running?",
            RequestFailedException { ErrorCode: "ContainerNotFound" } => $"No pipeline is deployed in the account that {Variable} names.",
            RequestFailedException refusal => $"Storage refused ({refusal.ErrorCode}): {Retries.Describe(fault)}",
            AuthenticationFailedException => $"Could not sign in to Azure; run `az login` or `azd auth login`. {Retries.Describe(fault)}",
            InvalidDataException => fault.Message,
            _ => null,
        };

    /// <summary>The user's own sign-in, and never a machine's identity.</summary>
    private static ChainedTokenCredential SignIn() =>
        new(new EnvironmentCredential(), new AzureCliCredential(), new AzureDeveloperCliCredential());

    // A URL with a query carries its own signature.
    private static BlobServiceClient Service(string setting)
    {
        if (Uri.TryCreate(setting, UriKind.Absolute, out var url) && url.Scheme == Uri.UriSchemeHttps)
        {
            return url.Query.Length > 0
                ? new(url, AzureClients.BlobOptions())
                : new(url, SignIn(), AzureClients.BlobOptions());
        }
        try
        {
            return new(setting, AzureClients.BlobOptions());
        }
        catch (Exception malformed) when (malformed is FormatException or ArgumentException)
        {
            // The value may hold a key, so it is not repeated.
            throw new InvalidInputException($"{Variable} is neither a connection string nor an https URL");
        }
    }
}
