namespace CField.Importers;

/// <summary>
/// Applies the attributes that change what stored numbers mean: netCDF's, and those of HDF5's images.
/// </summary>
internal static class Hdf5Values
{
    // A fill value such as 0 or 1 is as likely to be data. One from here up, or below 0, is a marker.
    private const double LeastMarker = 999;

    private static readonly string[] MissingKeys = ["_FillValue", "FillValue", "fill_value", "missing_value"];

    public static StoredArray AsMeant(StoredArray array, Hdf5Dataset dataset)
    {
        var attributes = dataset.Attributes;
        if (attributes.Has("PALETTE") || attributes.Number("IMAGE_WHITE_IS_ZERO") == 1)
        {
            const string Doubt = "it has a palette, or says that white is zero. Its numbers are taken as stored.";
            array = array with { Notes = [.. array.Notes, ArrayWarnings.Note(Doubt)] };
        }

        var scale = attributes.Number("scale_factor") ?? 1;
        var offset = attributes.Number("add_offset") ?? 0;
        var missing = MissingValues(dataset);
        var least = attributes.Number("valid_min") ?? attributes["valid_range"].ElementAtOrDefault(0) as double?;
        var greatest = attributes.Number("valid_max") ?? attributes["valid_range"].ElementAtOrDefault(1) as double?;

        // Classic netCDF has no unsigned integers, so it stores them as signed and says so.
        var isUnsigned =
            string.Equals(attributes.Text("_Unsigned"), "true", StringComparison.OrdinalIgnoreCase)
            && dataset.Type.Number?.Whole.Kind == NumberKind.Signed;
        var wrap = isUnsigned ? Math.ScaleB(1, 8 * dataset.Type.Size) : 0;
        if ((scale, offset) != (1, 0))
        {
            var note = Invariant($"Its numbers are multiplied by {scale:G7}, and {offset:G7} is added, as it says.");
            array = array with { Notes = [.. array.Notes, note] };
        }
        else if (missing.Count == 0 && !isUnsigned && (least ?? greatest) is null)
        {
            return array;
        }

        double Unsigned(double stored) => stored < 0 ? stored + wrap : stored;
        (least, greatest) = (Unsigned(least ?? double.NaN), Unsigned(greatest ?? double.NaN));
        double Unpack(double stored) =>
            missing.Contains(stored) || Unsigned(stored) < least || Unsigned(stored) > greatest
                ? double.NaN
                : offset + scale * Unsigned(stored);

        return array.Map(frame =>
            new(
                Array.ConvertAll(frame.Real, Unpack),
                frame.Imaginary is { } part ? Array.ConvertAll(part, stored => scale * stored) : null
            )
        );
    }

    /// <summary>
    /// The stored numbers that stand for no value. netCDF's default for each type is the dataset's fill.
    /// </summary>
    private static List<double> MissingValues(Hdf5Dataset dataset)
    {
        List<double> missing = [.. MissingKeys.SelectMany(key => dataset.Attributes[key]).OfType<double>()];
        var number = dataset.Type.Real!.Type;
        var isFloat = number.Class == Hdf5Class.Float;

        // Among counts, only the top of their range is a marker, and bytes need all their values.
        var leastMarker = isFloat ? LeastMarker : Math.ScaleB(1, 8 * number.Size - 1) - 1;
        if (dataset.Fill is { } fill && number.Size > 1 && (fill < 0 || fill >= leastMarker))
        {
            missing.Add(fill);
        }

        // The attribute may have more digits than the values.
        return isFloat && number.Size == 4 ? missing.ConvertAll(value => (double)(float)value) : missing;
    }
}
