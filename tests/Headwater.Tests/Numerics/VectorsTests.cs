using Headwater.Numerics;

namespace Headwater.Tests.Numerics;

public class VectorsTests
{
    [Fact]
    public void Arithmetic_agrees_with_plain_loops_at_every_small_length()
    {
        for (var length = 0; length < 40; length++)
        {
            double[] a = [.. Enumerable.Range(1, length).Select(i => (double)i)], b = [.. a.Select(value => 7 - value)], result = new double[length];
            Assert.Equal(a.Zip(b, (x, y) => x * y).Sum(), Vectors.Dot(a, b));
            Vectors.Combine(a, 3, b, result);
            Assert.Equal(a.Zip(b, (x, y) => x + 3 * y), result);
            Vectors.Multiply(a, b, result);
            Assert.Equal(a.Zip(b, (x, y) => x * y), result);
        }
    }
}
