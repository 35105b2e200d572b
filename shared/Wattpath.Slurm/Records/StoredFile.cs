using System.Text.Json;
using System.Text.Json.Serialization;
using NodaTime;

namespace Wattpath.Slurm.Records;

/// <summary>A file that steering keeps in its folder.</summary>
internal abstract record StoredFile
{
    public const int CurrentVersion = 1;

    /// <summary>The default encoder escapes every control character and all markup, so users' text stays on its line.</summary>
    public static JsonSerializerOptions Json { get; } = new(JsonSerializerOptions.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase), new InstantConverter() },
    };

    [JsonPropertyOrder(-1)]
    public int FormatVersion { get; init; } = CurrentVersion;

    private sealed class InstantConverter : JsonConverter<Instant>
    {
        public override Instant Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Instant.FromDateTimeOffset(reader.GetDateTimeOffset());

        public override void Write(Utf8JsonWriter writer, Instant value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.ToDateTimeUtc());
    }
}
