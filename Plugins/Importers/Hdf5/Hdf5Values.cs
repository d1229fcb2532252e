namespace CField.Importers;

/// <summary>
/// Applies the attributes that change what stored numbers mean: netCDF's, and those of HDF5's images.
/// </summary>
internal static class Hdf5Values
{
    // netCDF leaves this in floats that were never written.
    private const double DefaultFill = 9.969209968386869e36;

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
        List<double> missing = [.. attributes["_FillValue"].Concat(attributes["missing_value"]).OfType<double>()];
        if (attributes.Has("DIMENSION_LIST") && !attributes.Has("_FillValue"))
        {
            missing.Add(DefaultFill);
        }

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

        double Unpack(double stored)
        {
            var isMissing = missing.Contains(stored) || (!isUnsigned && (stored < least || stored > greatest));
            return isMissing ? double.NaN : offset + scale * (stored < 0 ? stored + wrap : stored);
        }

        return array.Map(frame =>
            new(
                Array.ConvertAll(frame.Real, Unpack),
                frame.Imaginary is { } part ? Array.ConvertAll(part, stored => scale * stored) : null
            )
        );
    }
}
