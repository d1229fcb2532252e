using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace CField.Engine.Exchange;

/// <summary>
/// What the tool and another program say to each other: one line of JSON, and then the little-endian bytes of each
/// array that the line lists under "arrays". See docs/other-languages.md.
/// </summary>
internal sealed class Message(JsonObject header)
{
    /// <summary>Raise it when a member changes its meaning or goes. New members may come at any time.</summary>
    public const int Version = 1;

    private readonly OrderedDictionary<string, (Array Values, int[] Shape)> arrays = [];

    public Message(string kind)
        : this(new JsonObject { ["kind"] = kind }) { }

    public string Kind => Text("kind");

    public long ArrayBytes => arrays.Values.Sum(array => (long)BytesOf(array.Values).Length);

    public JsonNode? this[string key]
    {
        get => header[key];
        set => header[key] = value;
    }

    /// <summary>JSON has no NaN, so "no value" is null.</summary>
    public static JsonNode? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    public static JsonArray List(IEnumerable<JsonNode?> items) => new([.. items]);

    /// <summary>The next message, whose arrays must be real; null once the other side has closed the stream.</summary>
    public static Message? Read(Stream stream)
    {
        if (ReadLine(stream) is not { } line)
        {
            return null;
        }

        var message = new Message(JsonNode.Parse(line) as JsonObject ?? throw new JsonException("It is no object."));
        foreach (var entry in message["arrays"]?.AsArray() ?? [])
        {
            int[] shape = [.. entry!["shape"]!.AsArray().Select(length => (int)length!)];
            var values = new double[shape.Aggregate(1, (product, length) => checked(product * length))];
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            message.arrays[(string)entry["name"]!] = (values, shape);
        }

        return message;
    }

    /// <summary>The bytes up to the next line break; null if the stream ends first.</summary>
    public static byte[]? ReadLine(Stream stream)
    {
        var line = new List<byte>();
        for (var next = stream.ReadByte(); next != '\n'; next = stream.ReadByte())
        {
            if (next < 0)
            {
                return null;
            }

            line.Add((byte)next);
        }

        return [.. line];
    }

    public string Text(string key) => (string?)header[key] ?? "";

    public IEnumerable<string> Texts(string key) => header[key]?.AsArray().Select(text => (string)text!) ?? [];

    public double[]? Numbers(string name) => arrays.TryGetValue(name, out var array) ? (double[])array.Values : null;

    /// <summary>Adds a real array, which is a plain list unless it has a shape.</summary>
    public Message With(string name, double[] values, params int[] shape)
    {
        arrays[name] = (values, shape.Length == 0 ? [values.Length] : shape);
        return this;
    }

    public Message With(string name, Complex[] values, params int[] shape)
    {
        arrays[name] = (values, shape.Length == 0 ? [values.Length] : shape);
        return this;
    }

    /// <summary>The arrays follow the line, or else lie end to end in <paramref name="shared"/>.</summary>
    public void Write(Stream stream, SharedMemory? shared = null)
    {
        if (arrays.Count > 0)
        {
            header["arrays"] = List(arrays.Select(array => Entry(array.Key, array.Value.Values, array.Value.Shape)));
        }

        if (shared is not null)
        {
            header["shared"] = true;
            long offset = 0;
            foreach (var (values, _) in arrays.Values)
            {
                shared.Write(offset, BytesOf(values));
                offset += BytesOf(values).Length;
            }
        }

        stream.Write(System.Text.Encoding.UTF8.GetBytes(header.ToJsonString(Node.Compact) + "\n"));
        foreach (var (values, _) in arrays.Values.Where(_ => shared is null))
        {
            stream.Write(BytesOf(values));
        }

        stream.Flush();
    }

    private static ReadOnlySpan<byte> BytesOf(Array values) =>
        values is Complex[] complex
            ? MemoryMarshal.AsBytes(complex.AsSpan())
            : MemoryMarshal.AsBytes(((double[])values).AsSpan());

    private static JsonObject Entry(string name, Array values, int[] shape) =>
        new()
        {
            ["name"] = name,
            ["type"] = (values is Complex[]) ? "complex128" : "float64",
            ["shape"] = List(shape.Select(length => (JsonNode)length)),
        };
}
