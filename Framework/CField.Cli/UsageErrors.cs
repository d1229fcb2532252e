namespace CField.Cli;

/// <summary>Explains a command line that does not parse.</summary>
internal static class UsageErrors
{
    public static string Describe(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var known = command.Subcommands.Where(child => !child.Hidden).Select(child => child.Name).Concat(command.Options.Select(option => option.Name));
        var cause = parsed.UnmatchedTokens is [var word, ..] ? $"'{word}' is not understood here.{Spelling.Suggest(word, known)}" : string.Join('\n', parsed.Errors.Select(error => error.Message));
        return $"{cause} See '{PathOf(command)} --help'.";
    }

    private static string PathOf(Symbol command) => command.Parents.FirstOrDefault() is { } parent ? $"{PathOf(parent)} {command.Name}" : "cfield";
}
