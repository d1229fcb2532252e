namespace CField.Importers;

[Plugin(
    "text",
    "Reads grids or lists of points from text, with any usual separator, decimal mark and encoding.",
    ResultsVersion = 3
)]
internal sealed class TextImporter() : Importer("text", ".csv", ".tsv", ".txt", ".dat", ".asc")
{
    protected override IEnumerable<StoredArray> Find(string path)
    {
        var lines = TextLines.Read(path) ?? throw WrongType(path);
        if (OctaveText.Starts(lines))
        {
            return OctaveText.List(lines);
        }

        lines = BracketedRows.Unwrap(lines);
        var format = TextFormat.Of(lines);
        return PointList.Read(lines, format) ?? new TextTable(lines, format).ToArrays();
    }
}
