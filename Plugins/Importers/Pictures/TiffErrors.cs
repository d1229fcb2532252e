using BitMiracle.LibTiff.Classic;

namespace CField.Importers;

/// <summary>
/// Keeps LibTiff off the console. It reports failures through return values, and cameras' private tags draw needless
/// warnings.
/// </summary>
internal sealed class TiffErrors : TiffErrorHandler
{
    static TiffErrors() => Tiff.SetErrorHandler(new TiffErrors());

    public static Tiff Open(string path)
    {
        var file = File.OpenRead(path);
        Tiff? tiff = null;
        try
        {
            tiff = Tiff.ClientOpen(path, "r", file, new TiffStream());
            Require(tiff is not null, "the header of page 1");
            return tiff!;
        }
        finally
        {
            if (tiff is null)
            {
                file.Dispose();
            }
        }
    }

    public static bool Require(bool succeeded, string part) =>
        succeeded ? true : throw new InputException($"the file is cut off or damaged: {part} cannot be read.");

    public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) { }

    public override void WarningHandler(Tiff tif, string method, string format, params object[] args) { }
}
