namespace CField.Importers;

/// <summary>Marks those of an array's notes that the report gives as warnings.</summary>
internal static class ArrayWarnings
{
    private const string Mark = "Warning: ";

    public static string Note(string warning) => Mark + warning;

    public static IEnumerable<string> Of(StoredArray array) =>
        array.Notes.Where(IsWarning).Select(note => note[Mark.Length..]);

    public static IEnumerable<string> OtherNotes(StoredArray array) => array.Notes.Where(note => !IsWarning(note));

    private static bool IsWarning(string note) => note.StartsWith(Mark, StringComparison.Ordinal);
}
