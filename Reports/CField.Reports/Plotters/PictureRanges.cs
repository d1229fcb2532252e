namespace CField.Reports;

/// <summary>The option that fixes a colour scale.</summary>
internal static class PictureRanges
{
    public static void Check(IReadOnlyList<double>? range)
    {
        if (range is [var low, var high] && low >= high)
        {
            throw new InputException("a range is two numbers, the lower one first", "range");
        }
    }

    public static Picture WithRange(this Picture picture, IReadOnlyList<double>? range) =>
        range is [var low, var high] ? picture with { Lowest = low, Highest = high } : picture;
}
