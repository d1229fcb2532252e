namespace CField.Importers;

/// <summary>Marks those of an array's notes that the report gives as warnings.</summary>
internal static class Doubts
{
    private const string Mark = "Warning: ";

    public static string Note(string doubt) => Mark + doubt;

    public static IEnumerable<string> Of(StoredArray array) =>
        array.Notes.Where(IsDoubt).Select(note => note[Mark.Length..]);

    public static IEnumerable<string> OtherNotes(StoredArray array) => array.Notes.Where(note => !IsDoubt(note));

    private static bool IsDoubt(string note) => note.StartsWith(Mark, StringComparison.Ordinal);
}
