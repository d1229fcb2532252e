using System.Text.Json;
using System.Text.Json.Serialization;

namespace CField.Engine.Store;

/// <summary>Stores a value as another type that is plain data.</summary>
internal abstract class StoredAs<T, TStored>(Func<T, TStored> store, Func<TStored, T> restore) : JsonConverter<T>
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        restore(JsonSerializer.Deserialize<TStored>(ref reader, options)!);

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, store(value), options);
}

internal sealed record StoredEstimate(
    double Value,
    double EffectiveSamples,
    string? Reason,
    Dictionary<string, double[]> Shifts
);

internal sealed class EstimateConverter()
    : StoredAs<Estimate, StoredEstimate>(
        estimate => new(estimate.Value, estimate.EffectiveSamples, estimate.Reason, new(estimate.Shifts)),
        stored => new(stored.Value, stored.Shifts, stored.EffectiveSamples, stored.Reason)
    );

/// <summary>A column's cells: one array if none has an error or a reason.</summary>
internal sealed record StoredCells(double[]? Exact, Estimate[]? Estimates);

internal sealed class CellsConverter()
    : StoredAs<IReadOnlyList<Estimate>, StoredCells>(
        cells =>
            cells.All(cell => cell.Shifts.Count == 0 && cell.Reason is null)
                ? new([.. cells.Select(cell => cell.Value)], null)
                : new(null, [.. cells]),
        stored => stored.Estimates ?? Array.ConvertAll(stored.Exact!, Estimate.Exact)
    );

/// <summary>Pictures are only looked at, so single precision is enough.</summary>
internal sealed class PictureDataConverter()
    : StoredAs<Grid<double>, Grid<float>>(
        grid => grid.Map(value => (float)value),
        stored => stored.Map(value => (double)value)
    );
