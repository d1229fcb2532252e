using System.Security.Cryptography;

namespace CField.Engine.Tests;

internal sealed class Sha256Tests
{
    [Test]
    public void Without_OpenSSL_the_hashes_are_the_same()
    {
        var bytes = new byte[300];
        new Random(1).NextBytes(bytes);
        for (var length = 0; length <= bytes.Length; length++)
        {
            using var stream = new MemoryStream(bytes, 0, length);
            Assert.That(Sha256.Own(stream), Is.EqualTo(SHA256.HashData(bytes.AsSpan(0, length))));
        }
    }
}
