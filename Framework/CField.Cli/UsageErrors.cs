using System.CommandLine.Parsing;

namespace CField.Cli;

/// <summary>Explains a command line that does not parse.</summary>
internal static class UsageErrors
{
    public static string Describe(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var known = command
            .Subcommands.Where(child => !child.Hidden)
            .Select(child => child.Name)
            .Concat(command.Options.Select(option => option.Name));

        // The parser takes a misspelt flag for an argument, and would blame the word after it.
        var flags = parsed
            .Tokens.Where(token =>
                token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal)
            )
            .Select(token => token.Value);
        var cause = flags.Concat(parsed.UnmatchedTokens).FirstOrDefault() is { } word
            ? $"'{word}' is not understood here.{Spelling.Suggest(word, known)}"
            : string.Join('\n', parsed.Errors.Select(error => error.Message))
                .Replace($"expected type '{typeof(int?)}'", "a whole number", StringComparison.Ordinal)
                .Replace($"expected type '{typeof(double?)}'", "a number", StringComparison.Ordinal);
        return $"{cause} See '{PathOf(command)} --help'.";
    }

    private static string PathOf(Symbol command) =>
        command.Parents.FirstOrDefault() is { } parent ? $"{PathOf(parent)} {command.Name}" : "cfield";
}
