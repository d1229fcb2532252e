namespace CField.Engine.Output;

/// <summary>All that a figure plots, as one table with a row for each point, reference line and marker.</summary>
internal static class PlottedNumbers
{
    public static byte[] ToCsv(Figure figure)
    {
        using var stream = new MemoryStream();
        Csv.Write(stream, [.. figure.Panels.SelectMany(Parts).DefaultIfEmpty(Part(0, null, new("", [], [])))]);
        return stream.ToArray();
    }

    private static IEnumerable<Table> Parts(Panel panel, int index)
    {
        var guides = panel.Guides.Select(guide => new Series(
            guide.Text,
            [guide.Vertical ? guide.Position : double.NaN],
            [guide.Vertical ? double.NaN : guide.Position]
        )
        {
            Kind = "reference line",
        });
        var markers = (panel.Picture?.Markers ?? [])
            .GroupBy(marker => marker.Sign)
            .Select(alike => new Series(
                $"charge {alike.Key}",
                [.. alike.Select(marker => marker.X)],
                [.. alike.Select(marker => marker.Y)]
            )
            {
                Kind = "marker",
            });

        // A fit has no entry of its own in the legend, so it goes by the name of the data whose colour it has.
        string NameOf(Series series) =>
            panel.Series.FirstOrDefault(other => other.Colour is not null && other.Colour == series.Colour)?.Name ?? "";
        var curves = panel.Series.Select(series =>
            series.Name.Length > 0 ? series : series with { Name = NameOf(series) }
        );
        return curves
            .Concat(guides)
            .Concat(markers)
            .Concat(panel.Picture?.Overlays ?? [])
            .Select(series => Part(index, panel, series));
    }

    private static Table Part(int index, Panel? panel, Series series)
    {
        var count = Math.Min(series.X.Length, series.Y.Length);
        Column Repeated(string name, string? text) => Column.OfText(name, Enumerable.Repeat(text ?? "", count));
        Column Numbers(string name, double[]? values) =>
            Column.Exact(name, values?.Take(count) ?? Enumerable.Repeat(double.NaN, count));
        return new(
            "figure",
            [
                Repeated("panel", new string((char)('a' + index % 26), index / 26 + 1)),
                Repeated("series", series.Name.Replace("\u2060", "", StringComparison.Ordinal)),
                Repeated("kind", series.Kind.Replace("\u2060", "", StringComparison.Ordinal)),
                Numbers("x", series.X),
                Numbers("x_err", series.XErrors),
                Numbers("y", series.Y),
                Numbers("y_err", series.Errors),
                Repeated("x_axis", Title(panel?.X.Label)),
                Repeated("y_axis", Title(panel?.Y.Label)),
            ]
        );
    }

    private static string? Title(Label? label) =>
        label is null ? null : (label.Symbol ?? label.Name) + (label.Unit.Length > 0 ? $" [{label.Unit}]" : "");
}
