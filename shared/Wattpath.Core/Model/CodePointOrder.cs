namespace Wattpath.Core.Model;

/// <summary>Orders ids by code point. Ordinal order differs from that for characters that UTF-16 writes as pairs.</summary>
internal static class CodePointOrder
{
    public static Comparer<string> Comparer { get; } = Comparer<string>.Create(Compare);

    private static int Compare(string one, string other)
    {
        static int Rank(char unit) => char.IsSurrogate(unit) ? unit + 0x10000 : unit;
        var same = one.AsSpan().CommonPrefixLength(other);
        return same == one.Length || same == other.Length ? one.Length - other.Length : Rank(one[same]) - Rank(other[same]);
    }
}
