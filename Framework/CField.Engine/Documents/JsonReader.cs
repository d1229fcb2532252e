using System.Text;
using System.Text.Json;

namespace CField.Engine.Documents;

/// <summary>Parses JSON, with comments and trailing commas, into nodes that know their line.</summary>
internal sealed class JsonReader
{
    private static readonly JsonReaderOptions Lenient = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    private readonly byte[] bytes;
    private readonly Place origin;
    private readonly bool countLines;
    private int scanned;
    private int line = 1;
    private int column = 1;

    private JsonReader(string text, Place origin, bool countLines)
    {
        bytes = Encoding.UTF8.GetBytes(text);
        this.origin = origin;
        this.countLines = countLines;
    }

    public static Node ReadFile(string path, string? shownAs = null)
    {
        var text = TextFile.Read(path);
        var reader = new JsonReader(
            text,
            new(shownAs ?? path) { Folder = Path.GetDirectoryName(Path.GetFullPath(path))! },
            countLines: true
        );
        try
        {
            return string.IsNullOrWhiteSpace(text)
                ? throw Problems.Of(reader.origin, "the file is empty.")
                : reader.ReadDocument();
        }
        catch (JsonException error)
        {
            throw reader.Explain(error, text);
        }
    }

    /// <summary>A value typed outside a file: JSON if it parses, else plain text.</summary>
    public static Node ReadValue(string text, Place place)
    {
        // The first exception costs a process some 20 ms, so a name or a number with a unit does not get that far.
        var isWords = text is [not ('{' or '[' or '"' or '/' or ' '), .., var last] && char.IsLetter(last);
        var isKeyword = text.Trim() is "true" or "false" or "null";
        var hasLineComment = text.Contains("//", StringComparison.Ordinal);
        var asText = new Node(NodeKind.String, place, text);
        if (isWords && !isKeyword && !hasLineComment)
        {
            return asText;
        }

        // Part of a path may look like a comment.
        var hasComment = hasLineComment || text.Contains("/*", StringComparison.Ordinal);
        var startsAsJson = text is ['{' or '"', ..] or ['[', '"' or '{', ..];
        if (hasComment && !startsAsJson)
        {
            return asText;
        }

        try
        {
            return new JsonReader(text, place, countLines: false).ReadDocument();
        }
        catch (JsonException)
        {
            return asText;
        }
    }

    private Node ReadDocument()
    {
        var reader = new Utf8JsonReader(bytes, Lenient);
        var node = reader.Read() ? ReadNode(ref reader) : throw new JsonException("There is no value.", null, 0, 0);
        _ = reader.Read(); // Throws if anything follows.
        return node;
    }

    private Node ReadNode(ref Utf8JsonReader reader)
    {
        var place = PlaceAt((int)reader.TokenStartIndex);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                var members = new OrderedDictionary<string, Node>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var key = ReadString(ref reader, place);
                    _ = reader.Read();
                    var value = ReadNode(ref reader);
                    if (!members.TryAdd(key, value))
                    {
                        throw Problems.Of(
                            value.Place,
                            $"'{key}' is given twice; the first is at {members[key].Place}."
                        );
                    }
                }

                return Node.Object(place, members);
            case JsonTokenType.StartArray:
                var items = new List<Node>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    items.Add(ReadNode(ref reader));
                }

                return Node.List(place, items);
            case JsonTokenType.String:
                return new(NodeKind.String, place, ReadString(ref reader, place));
            default:
                var kind = reader.TokenType switch
                {
                    JsonTokenType.Null => NodeKind.Null,
                    JsonTokenType.Number => NodeKind.Number,
                    _ => NodeKind.Boolean,
                };
                return new(kind, place, Encoding.UTF8.GetString(reader.ValueSpan));
        }
    }

    private static string ReadString(ref Utf8JsonReader reader, Place place)
    {
        try
        {
            return reader.GetString()!.Normalize();
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            throw Problems.Of(place, "this text holds a \\u escape that is no character.");
        }
    }

    private Place PlaceAt(int offset)
    {
        for (; scanned < offset; scanned++)
        {
            // In UTF-8, bytes of the form 10xxxxxx continue a character.
            var startsCharacter = (bytes[scanned] & 0xC0) != 0x80;
            if (bytes[scanned] == '\n')
            {
                line++;
                column = 1;
            }
            else if (startsCharacter)
            {
                column++;
            }
        }

        return countLines ? origin with { Line = line, Column = column } : origin;
    }

    private InputException Explain(JsonException error, string text)
    {
        var lines = text.Split('\n');
        var index = (int)Math.Min(error.LineNumber ?? 0, lines.Length - 1);
        var encoded = Encoding.UTF8.GetBytes(lines[index]);
        var before = Encoding.UTF8.GetString(encoded, 0, (int)Math.Min(error.BytePositionInLine ?? 0, encoded.Length));
        var rest = lines[index][Math.Min(before.Length, lines[index].Length)..].Trim();
        var cause = rest switch
        {
            _ when error.Message.Contains("depth of", StringComparison.Ordinal) && rest is ['[' or '{', ..] =>
                "values are nested more deeply than the limit of 64.",
            _ when IsCutOff() =>
                "the file ends in the middle of its JSON. Is it cut off, or is a closing bracket missing?",
            ['\'' or '“' or '”' or '‘' or '„', ..] => "JSON needs straight double quotes (\").",
            ['#', ..] => "comments start with //.",
            ['\u00A0', ..] => "there is a non-breaking space here.",
            _ when error.Message.Contains("escapable", StringComparison.Ordinal) =>
                "a backslash in text must be doubled; paths may use / instead.",
            _ when error.Message.Contains("after a value", StringComparison.Ordinal) =>
                "a comma or a closing bracket is missing before this, or a value with a unit lacks its quotes.",
            _ when before.TrimEnd().EndsWith(',') && rest is [>= '0' and <= '9', ..] =>
                "numbers take a decimal point, not a comma.",
            _ when error.Message.Contains("start of a value", StringComparison.Ordinal) =>
                "expected a finite number, text in double quotes, true, false or null.",
            _ => error.Message.Split(" LineNumber:")[0],
        };
        var excerpt =
            rest.Length == 0 ? "" : $" at '{string.Concat(rest.Take(30).Select(c => char.IsControl(c) ? '?' : c))}'";
        return Problems.Of(
            origin with
            {
                Line = index + 1,
                Column = before.Length + 1,
            },
            $"invalid JSON{excerpt}: {cause}"
        );
    }

    // True if all that is there would be fine with more to follow.
    private bool IsCutOff()
    {
        var reader = new Utf8JsonReader(bytes, isFinalBlock: false, new(Lenient));
        try
        {
            while (reader.Read()) { }

            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
