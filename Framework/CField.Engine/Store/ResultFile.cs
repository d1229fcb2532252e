using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace CField.Engine.Store;

/// <summary>
/// The container for results: a line <c>cfield-result VERSION HASH</c>, a line of JSON, and then the bytes of all
/// arrays, to which the JSON points as [offset, length]. The hash covers all that follows the first line.
/// </summary>
internal static class ResultFile
{
    public const int Version = 1;
    private const string Magic = "cfield-result";

    // One of each usual kind of object, with little in it.
    private const string Skeleton = """
        { "values": [{ "label": { "name": "" }, "estimate": { "effectiveSamples": "Infinity", "shifts": {} } }],
          "pictures": [{ "title": "", "cyclic": true, "bottom": 0, "lowest": null, "markers": [{ "x": 0 }],
                         "data": { "box": { "width": 1, "height": 1 }, "values": [0, 0] } }],
          "gas": { "periodic": true, "mass": 1, "temperature": null, "lattice": null },
          "figure": { "panels": [{ "series": [{ "style": "Joined" }] }] }, "files": { "": [0, 0] } }
        """;

    // The serializer's options are costly and shared, so the arrays of the file at hand travel beside them.
    private static readonly ThreadLocal<MemoryStream> Arrays = new();

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        IgnoreReadOnlyProperties = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters =
        {
            new ArrayConverter<double>(),
            new ArrayConverter<float>(),
            new ArrayConverter<byte>(),
            new CellsConverter(),
            new EstimateConverter(),
            new PictureDataConverter(),
            new JsonStringEnumConverter(),
        },
    };

    /// <summary>Sets the serializer up, as the first file otherwise would.</summary>
    public static void Prepare()
    {
        using var arrays = Arrays.Value = new();
        _ = JsonSerializer.Deserialize<StoredResult>(Skeleton, Options);
        Arrays.Value = null!;
    }

    public static void Write<T>(string path, T content, bool durable = true)
    {
        using var arrays = Arrays.Value = new();
        byte[] body =
        [
            .. JsonSerializer.SerializeToUtf8Bytes(content, Options),
            (byte)'\n',
            .. arrays.GetBuffer().AsSpan(0, (int)arrays.Length),
        ];
        Arrays.Value = null!;
        AtomicFile.Write(
            path,
            stream =>
            {
                stream.Write(Encoding.ASCII.GetBytes(FirstLine(body)));
                stream.Write(body);
            },
            durable
        );
    }

    /// <exception cref="InvalidDataException">The file is damaged or cut off.</exception>
    public static T Read<T>(string path)
    {
        var bytes = AtomicFile.ReadAllBytes(path);
        var start = Array.IndexOf(bytes, (byte)'\n') + 1;
        var firstLine = Encoding.ASCII.GetString(bytes, 0, Math.Min(start, 80));
        if (firstLine != FirstLine(bytes.AsSpan(start)))
        {
            throw new InvalidDataException(path);
        }

        var end = Array.IndexOf(bytes, (byte)'\n', start) + 1;
        using var arrays = Arrays.Value = new(bytes, end, bytes.Length - end);
        var content = JsonSerializer.Deserialize<T>(bytes.AsSpan(start..end), Options)!;
        Arrays.Value = null!;
        return content;
    }

    private static string FirstLine(ReadOnlySpan<byte> body) => $"{Magic} {Version} {Hashes.OfBytes(body)}\n";

    private sealed class ArrayConverter<T> : JsonConverter<T[]>
        where T : unmanaged
    {
        public override T[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var pointer = JsonSerializer.Deserialize<long[]>(ref reader, options)!;
            var (offset, length) = (pointer[0], pointer[1]);
            var values = new T[length];
            Arrays.Value!.Position = offset;
            Arrays.Value.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        public override void Write(Utf8JsonWriter writer, T[] value, JsonSerializerOptions options)
        {
            JsonSerializer.Serialize(writer, new[] { Arrays.Value!.Length, value.Length }, options);
            Arrays.Value.Write(MemoryMarshal.AsBytes(value.AsSpan()));
        }
    }
}
