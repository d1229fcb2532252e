using System.Text.RegularExpressions;
using CField.Engine.Catalog;

namespace CField.Cli.Scaffolding;

/// <summary>What a new plugin is called in workflows, and in C#.</summary>
internal sealed partial record PluginNames(string Plugin, string Class)
{
    private const int Longest = 60;

    /// <summary>
    /// The folder MyThing gives my-thing and MyThingObservable. The suffix keeps the class clear of keywords, library
    /// types and its own members.
    /// </summary>
    public static PluginNames For(string folder, PluginTemplate template, PluginCatalog known)
    {
        var leaf =
            folder.Length == 0 ? "" : Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)));
        var words = Word().Matches(leaf).Select(word => word.Value.ToLowerInvariant()).ToList();
        if (words.Count == 0 || leaf.Length > Longest)
        {
            throw new InputException(
                $"a plugin's name needs a letter or digit, and at most {Longest} characters, as in MyThing; "
                    + $"'{folder}' will not do."
            );
        }

        if (
            leaf.FirstOrDefault(c => char.IsControl(c) || "\"%*:;<>?\\|".Contains(c, StringComparison.Ordinal))
            is not '\0'
                and var unsafeCharacter
        )
        {
            throw new InputException(
                $".NET cannot build a project in a folder with '{unsafeCharacter}' in its name. "
                    + $"Try {string.Join('-', words)}."
            );
        }

        while (known.Find(string.Join('-', words)) is not null)
        {
            words.Insert(0, "my");
        }

        var stem = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        var type = stem.EndsWith(template.Suffix, StringComparison.Ordinal) ? stem : stem + template.Suffix;
        var isUsable = char.IsLetter(type[0]) && PluginKind.All.All(kind => kind.Contract.Name != type);
        return new(string.Join('-', words), isUsable ? type : "My" + type);
    }

    // An acronym, or a word that may start with a capital.
    [GeneratedRegex(@"\p{Lu}[\p{Lu}\p{Nd}]*(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{Nd}]+")]
    private static partial Regex Word();
}
