namespace CField.Importers;

[Plugin(
    "text",
    "Reads a grid of real or complex numbers from text, with any usual separator, decimal mark and encoding.",
    ResultsVersion = 1
)]
internal sealed class TextImporter() : Importer("text", ".csv", ".tsv", ".txt", ".dat", ".asc")
{
    protected override IEnumerable<StoredArray> Find(string path)
    {
        var table = TextTable.Of(TextLines.Read(path) ?? throw WrongType(path));
        var (real, imaginary) = table.Parse();
        int frames = table.Blocks,
            points = real.Length / frames;
        return
        [
            new("", [frames, table.Rows / frames, table.Columns], imaginary is not null, Frames)
            {
                Axes = ["t", null, null],
                Notes = table.Notes,
            },
        ];

        ArrayFrame Frame(Range range) => new(real[range], imaginary?[range]);

        IEnumerable<ArrayFrame> Frames(int? axis, int first, int count) =>
            axis is null or 0
                ? Enumerable.Range(first, count).Select(i => Frame((i * points)..((i + 1) * points)))
                : throw new InputException("only its blocks of rows can be frames.");
    }
}
