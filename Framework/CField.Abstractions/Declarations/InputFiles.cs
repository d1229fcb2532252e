namespace CField;

/// <summary>
/// An option that names a file, a folder or a pattern. The files' content is part of the result's key.
/// </summary>
/// <param name="Paths">At least one full path, in natural order. Hidden files in a folder are left out.</param>
/// <param name="IsFolder">Whether the user named a folder, whose files of unrelated types may be passed over.</param>
public sealed record InputFiles(IReadOnlyList<string> Paths, bool IsFolder = false);
