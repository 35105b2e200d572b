using Wattpath.Files.Text;

namespace Wattpath.Files.Importers.Networks;

/// <summary>A network as a topology file has it.</summary>
/// <param name="Format">The format's name, for people.</param>
/// <param name="Sites">Its places.</param>
/// <param name="Edges">Its lines, of which several may join two sites.</param>
internal sealed record NetworkMap(string Format, IReadOnlyList<Site> Sites, IReadOnlyList<Edge> Edges)
{
    /// <summary>Recognises the format from the content alone.</summary>
    public static NetworkMap Read(InputFile file)
    {
        var (text, log) = (file.Text(), file.Log);
        var map = XmlFile.IsXml(text) && XmlFile.Parse(text, log) is var root
            ? GraphMl.Read(root) ?? Sndlib.Read(root)
            : Sndlib.Read(text, log) ?? Gml.Read(text, log);
        if (map is null)
            throw log.Refusal("this is not a network in GraphML, GML or one of SNDlib's two formats");
        Limits.Require(map.Sites.Count, Limits.Routers, "sites", log);
        Limits.Require(map.Edges.Count, Limits.Links, "links", log);
        return map.Sites.Count > 0 ? map.WithDegreesOnly(log) : throw log.Refusal("the network has no sites");
    }

    /// <summary>Files give points on a plane under the same names as degrees. A file's coordinates are all of one kind.</summary>
    private NetworkMap WithDegreesOnly(ProblemLog log)
    {
        if (Sites.FirstOrDefault(site => site.Position is { IsOnGlobe: false }) is { } outside)
            log.Warn($"{Quote(outside.Label)} lies off the globe, so the coordinates are not degrees and give no lengths", outside.Line);
        else if (!HasLengthsOfAPlane())
            return this;
        return this with { Sites = [.. Sites.Select(site => site with { Position = null })] };
    }

    /// <summary>A small plane fits within the range of degrees, but its edges' own lengths give it away.</summary>
    private bool HasLengthsOfAPlane()
    {
        const double Rounding = 0.01;
        var positions = Sites.DistinctBy(site => site.Key).ToDictionary(site => site.Key, site => site.Position);
        var errors = (
            from edge in Edges
            let ends = (From: positions.GetValueOrDefault(edge.From), To: positions.GetValueOrDefault(edge.To))
            where edge.LengthKm is not null && ends.From is not null && ends.To is not null
            select Math.Abs(ends.From!.Value.OnPlaneTo(ends.To!.Value) / edge.LengthKm!.Value - 1)).ToList();
        return errors.Count > 0 && errors.Max() < Rounding;
    }
}

/// <summary>A place on the earth, in degrees.</summary>
internal readonly record struct Position(double Latitude, double Longitude)
{
    private const double EarthRadiusKm = 6371;

    public bool IsOnGlobe => Math.Abs(Latitude) <= 90 && Math.Abs(Longitude) <= 180;

    /// <summary>Null unless both are numbers.</summary>
    public static Position? Of(string? latitude, string? longitude) =>
        (NumberText.ParsePlain(latitude), NumberText.ParsePlain(longitude)) is ({ } north, { } east) ? new(north, east) : null;

    /// <summary>The distance if the coordinates were no degrees, in their own unit.</summary>
    public double OnPlaneTo(Position other) => double.Hypot(other.Latitude - Latitude, other.Longitude - Longitude);

    /// <summary>Along a great circle.</summary>
    public double KmTo(Position other)
    {
        var narrowing = Math.Cos(double.DegreesToRadians(Latitude)) * Math.Cos(double.DegreesToRadians(other.Latitude));
        var haversine = Haversine(other.Latitude - Latitude) + narrowing * Haversine(other.Longitude - Longitude);
        return 2 * EarthRadiusKm * Math.Asin(Math.Sqrt(Math.Min(1, haversine)));

        static double Haversine(double degrees) => Math.Pow(Math.Sin(double.DegreesToRadians(degrees) / 2), 2);
    }
}

/// <summary>A place in a topology file.</summary>
/// <param name="Key">What edges call it.</param>
/// <param name="Label">What people call it.</param>
/// <param name="Position">Where it is, if the file says.</param>
/// <param name="Line">Its line in the file.</param>
internal sealed record Site(string Key, string Label, Position? Position, int Line)
{
    /// <summary>From a graph format's attributes, which are looked up by their names in lower case, with no punctuation.</summary>
    public static Site Of(string key, Func<string, string?> attribute, int line) =>
        new(
            key,
            attribute("label") ?? attribute("name") ?? key,
            Networks.Position.Of(attribute("latitude") ?? attribute("lat"), attribute("longitude") ?? attribute("lon") ?? attribute("lng")),
            line);
}

/// <summary>A line between two sites, with its rate and length where the file gives them in a known unit.</summary>
internal sealed record Edge(string From, string To, double? RateMbps, double? LengthKm, int Line)
{
    /// <summary>The label that gave the rate, if it names a range, a bound or several rates.</summary>
    public string? VagueRate { get; init; }

    /// <summary>From a graph format's attributes, as the Internet Topology Zoo and TopoHub name them.</summary>
    public static Edge Of(string from, string to, Func<string, string?> attribute, int line)
    {
        var label = RateLabel.Read(attribute("linklabel")) ?? RateLabel.Read(attribute("linktype"))
            ?? RateLabel.Read(attribute("linknote"));
        var speed = FromBits(attribute("linkspeedraw"))
            ?? RateLabel.Read($"{attribute("linkspeed")} {attribute("linkspeedunits")}bps")?.Mbps;
        // Beside a label such as 2x10Gb/s, the speed may be that of one of the lines.
        var stated = Positive(attribute("ratembps")) ?? (label is { IsBundle: true } ? null : speed);
        return new(from, to, stated ?? label?.Mbps, Positive(attribute("lengthkm") ?? attribute("dist")), line)
        {
            VagueRate = stated is null && label is { IsVague: true } ? label.Text : null,
        };
    }

    public static double? Positive(string? text) =>
        NumberText.ParsePlain(text) is > 0 and <= Limits.Magnitude and var value ? value : null;

    private static double? FromBits(string? text) =>
        NumberText.ParsePlain(text) / 1e6 is > 0 and <= Limits.Magnitude and var mbps ? mbps : null;
}
