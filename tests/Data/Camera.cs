// A one-file plugin that saves each image to shots/ as a camera would: 16-bit TIFF, with an offset and 1% noise.
[Plugin("camera", "Saves images as noisy TIFF files.")]
public class Camera : IObservable
{
    public void Measure(Sample sample, Measurements into)
    {
        var image = sample.Image;
        var (random, peak) = (new RandomStream(1, "camera", sample.Index), image.Values.Max());
        (int Tag, int Value)[] tags =
        [
            (256, image.Columns),
            (257, image.Rows),
            (258, 16),
            (259, 1),
            (262, 1),
            (273, 8 + 2 + 8 * 12 + 4),
            (278, image.Rows),
            (279, 2 * image.Values.Length),
        ];
        using var file = new BinaryWriter(File.Create($"shots/shot{sample.Index}.tif"));
        file.Write([(byte)'I', (byte)'I', 42, 0, 8, 0, 0, 0, (byte)tags.Length, 0]);
        foreach (var (tag, value) in tags)
        {
            file.Write(tag | 4 << 16);
            file.Write(1);
            file.Write(value);
        }

        file.Write(0);
        foreach (var value in image.Values)
        {
            file.Write((ushort)(3000 + 40000 * value / peak + 400 * random.NextGaussianPair().Real));
        }
    }
}
