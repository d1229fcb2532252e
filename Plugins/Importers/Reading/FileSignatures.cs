using System.Text;

namespace CField.Importers;

/// <summary>The first bytes of known formats, as Latin-1 text.</summary>
internal static class FileSignatures
{
    public const string Hdf5 = "\u0089HDF\r\n\u001a\n";
    public const string Npy = "\u0093NUMPY";
    public const string Zip = "PK";
    public const string Png = "\u0089PNG\r\n\u001a\n";
    public const string Fits = "SIMPLE  =";

    private static readonly (string Start, string Hint)[] Hints =
    [
        (Hdf5, "HDF5: give it the extension .h5"),
        (Npy, "a NumPy array: give it the extension .npy"),
        (Zip + "\u0003\u0004", "a zip archive, such as .npz or a spreadsheet"),
        (Png, "PNG: give it the extension .png"),
        (Fits, "FITS: give it the extension .fits"),
        ("II*\0", "TIFF: give it the extension .tif"),
        ("MM\0*", "TIFF: give it the extension .tif"),
        ("MATLAB ", "MATLAB's: give it the extension .mat"),
        ("\u00ff\u00d8\u00ff", "JPEG, which does not keep a camera's counts"),
        ("\u001f\u008b", "gzip: unpack it first"),
        ("CDF", "classic netCDF: save it with format=\"NETCDF4\""),
        ("\u000e\u0003\u0013\u0001", "HDF4: convert it with h4toh5"),
        ("version https://git-lfs", "a Git LFS pointer: run git lfs pull"),
    ];

    public static string Start(string path, int length)
    {
        using var file = File.OpenRead(path);
        var bytes = new byte[length];
        return Encoding.Latin1.GetString(bytes, 0, file.ReadAtLeast(bytes, length, throwOnEndOfStream: false));
    }

    public static bool Has(string path, string signature) => Start(path, signature.Length) == signature;

    /// <summary>A sentence on what the file really holds, or nothing.</summary>
    public static string Hint(string path) =>
        Hints
            .Where(known => Has(path, known.Start))
            .Select(known => $"Its content is {known.Hint}.")
            .FirstOrDefault("");
}
