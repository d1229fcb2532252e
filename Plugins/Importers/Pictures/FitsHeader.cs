using System.Globalization;

namespace CField.Importers;

/// <summary>The cards of one header of a FITS file, by keyword.</summary>
internal sealed class FitsHeader
{
    private const int BlockBytes = 2880;
    private const int CardBytes = 80;
    private const int MostCards = 100_000;

    private readonly Dictionary<string, string> cards = [];

    public FitsHeader(ByteReader reader, long start)
    {
        for (var at = start; at < start + MostCards * CardBytes; at += CardBytes)
        {
            var card = reader.Text(at, CardBytes);
            var key = card[..8].TrimEnd();
            if (key == "END")
            {
                End = NextBlock(at + CardBytes);
                return;
            }

            if (card[8] == '=')
            {
                var value = card[9..].Trim();
                cards.TryAdd(key, (value.StartsWith('\'') ? value.Split('\'')[1] : value.Split('/')[0]).Trim());
            }
        }

        throw new InputException("its header has no END card.");
    }

    /// <summary>Where its data start.</summary>
    public long End { get; }

    public static long NextBlock(long at) => (at + BlockBytes - 1) / BlockBytes * BlockBytes;

    public string? Text(string key) => cards.GetValueOrDefault(key) is { Length: > 0 } text ? text : null;

    public double? Number(string key) =>
        Text(key) is not { } text ? null
        : double.TryParse(text.Replace('D', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value)
            ? value
        : throw new InputException($"the header card {key} holds '{text}', which is not a number.");

    public double Required(string key) => Number(key) ?? throw new InputException($"its header has no {key} card.");
}
