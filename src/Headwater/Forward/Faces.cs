using System.Runtime.CompilerServices;
using Headwater.Numerics;

namespace Headwater.Forward;

/// <summary>
/// A fifth-order estimate of the state on a face, as a correction to the cell just upwind of it.
/// Its arguments are the four differences between five cells, in the direction of the flow.
/// </summary>
internal unsafe interface IFace<V, T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
{
    /// <summary>The number of arrays that <see cref="Scatter"/> writes.</summary>
    static abstract int Parts { get; }

    static abstract V Correction(V d1, V d2, V d3, V d4, V smallness);

    /// <summary>Replaces each difference by the correction's derivative with respect to it, and returns the correction.</summary>
    static abstract V Differentiate(ref V d1, ref V d2, ref V d3, ref V d4, V smallness);

    /// <summary>Stores what <see cref="Gather"/> needs of the faces at <paramref name="at"/>, given their adjoint and those derivatives.</summary>
    static abstract void Scatter(T** parts, nint at, V adjoint, V order, V d1, V d2, V d3, V d4);

    /// <summary>What the six faces around each cell pass back to it.</summary>
    static abstract V Gather(T** parts, T* orders, nint at, nint stride);
}

/// <summary>The fixed fifth-order upwind weights.</summary>
internal readonly unsafe struct UpwindFace<V, T> : IFace<V, T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
{
    public static int Parts => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Correction(V d1, V d2, V d3, V d4, V smallness) =>
        V.MulAdd(V.Of(-2.0 / 60), d1, V.MulAdd(V.Of(11.0 / 60), d2, V.MulAdd(V.Of(24.0 / 60), d3, V.Of(-3.0 / 60) * d4)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Differentiate(ref V d1, ref V d2, ref V d3, ref V d4, V smallness)
    {
        var correction = Correction(d1, d2, d3, d4, smallness);
        (d1, d2, d3, d4) = (V.Of(-2.0 / 60), V.Of(11.0 / 60), V.Of(24.0 / 60), V.Of(-3.0 / 60));
        return correction;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter(T** parts, nint at, V adjoint, V order, V d1, V d2, V d3, V d4) => V.Store(parts[0] + at, adjoint);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Gather(T** parts, T* orders, nint at, nint stride)
    {
        T* face = parts[0] + at, order = orders + at;
        V ahead = V.Load(order), behind = V.Load(order - stride);
        var sum = V.Load(face) * V.IfPositive(ahead, V.MulAdd(ahead, V.Of(-13.0 / 60), V.Of(1)), ahead * V.Of(-27.0 / 60));
        sum = V.MulAdd(V.Load(face - stride), V.IfPositive(behind, behind * V.Of(27.0 / 60), V.MulAdd(behind, V.Of(13.0 / 60), V.Of(1))), sum);
        var far = Far(face, order, 2 * stride, 2, 0, default);
        far = Far(face, order, stride, -13, -3, far);
        sum = Far(face, order, -2 * stride, -3, -13, sum);
        return far + Far(face, order, -3 * stride, 0, 2, sum);
    }

    /// <summary>Adds the share of a face that does not touch the cell, whose weight in sixtieths depends on the way the flow runs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Far(T* face, T* orders, nint offset, double forward, double backward, V sum)
    {
        var order = V.Load(orders + offset);
        return V.MulAdd(V.Load(face + offset) * order, V.IfPositive(order, V.Of(forward / 60), V.Of(-backward / 60)), sum);
    }
}

/// <summary>
/// WENO-Z: three parabolas, weighted so that they give <see cref="UpwindFace{V, T}"/> where the state is smooth and
/// shun a jump where it is not. With the indicator squared it is a smooth function, so it has an exact adjoint.
/// </summary>
internal readonly unsafe struct WenoFace<V, T> : IFace<V, T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged
{
    public static int Parts => 6;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Correction(V d1, V d2, V d3, V d4, V smallness) => Differentiate(ref d1, ref d2, ref d3, ref d4, smallness);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Differentiate(ref V d1, ref V d2, ref V d3, ref V d4, V smallness)
    {
        // Each parabola's curvature and slope give its roughness; all are scaled by 4.
        V one = V.Of(1), three = V.Of(3), bend = V.Of(13.0 / 3), floor = V.Of(4) * smallness;
        V c0 = d2 - d1, c1 = d3 - d2, c2 = d4 - d3, s0 = three * d2 - d1, s1 = d2 + d3, s2 = three * d3 - d4;
        V b0 = V.MulAdd(bend * c0, c0, s0 * s0), b1 = V.MulAdd(bend * c1, c1, s1 * s1), b2 = V.MulAdd(bend * c2, c2, s2 * s2);
        V i0 = one / (b0 + floor), i1 = one / (b1 + floor), i2 = one / (b2 + floor);
        V r0 = (b0 - b2) * i0, r1 = (b0 - b2) * i1, r2 = (b0 - b2) * i2;
        V a0 = V.MulAdd(r0, r0, one), a1 = V.Of(6) * V.MulAdd(r1, r1, one), a2 = three * V.MulAdd(r2, r2, one);
        var perTotal = one / (a0 + a1 + a2);
        V q0 = V.Of(5.0 / 6) * d2 - V.Of(2.0 / 6) * d1, q1 = V.Of(1.0 / 6) * (s1 + d3), q2 = V.Of(1.0 / 6) * (s2 + d3);
        var correction = V.MulAdd(a0, q0, V.MulAdd(a1, q1, a2 * q2)) * perTotal;

        // The same in reverse. Where only the correction is wanted, the compiler drops all of this.
        V t0 = (q0 - correction) * perTotal * r0 * i0 * V.Of(4);
        V t1 = (q1 - correction) * perTotal * r1 * i1 * V.Of(24);
        V t2 = (q2 - correction) * perTotal * r2 * i2 * V.Of(12);
        V spread = t0 + t1 + t2, sixth = perTotal * V.Of(1.0 / 6);
        V e0 = spread - t0 * r0, e1 = V.Of(0) - t1 * r1, e2 = V.Of(0) - spread - t2 * r2;
        (c0, c1, c2, s0, s1, s2) = (bend * c0 * e0, bend * c1 * e1, bend * c2 * e2, s0 * e0, s1 * e1, s2 * e2);
        (a0, a1, a2) = (a0 * sixth, a1 * sixth, a2 * sixth);
        d1 = V.Of(-2) * a0 - c0 - s0;
        d2 = V.MulAdd(V.Of(5), a0, a1) + V.MulAdd(three, s0, c0) + s1 - c1;
        d3 = V.MulAdd(V.Of(4), a2, a1 + a1) + V.MulAdd(three, s2, c1) + s1 - c2;
        d4 = c2 - s2 - a2;
        return correction;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter(T** parts, nint at, V adjoint, V order, V d1, V d2, V d3, V d4)
    {
        // The five cells, from far upwind to downwind.
        var scale = adjoint * V.Abs(order);
        V c1 = V.Of(0) - scale * d1, c2 = scale * (d1 - d2), c3 = V.MulAdd(scale, d2 - d3, adjoint), c4 = scale * (d3 - d4), c5 = scale * d4;
        V.Store(parts[0] + at, V.IfPositive(order, c1, default));
        V.Store(parts[1] + at, V.IfPositive(order, c2, c5));
        V.Store(parts[2] + at, V.IfPositive(order, c3, c4));
        V.Store(parts[3] + at, V.IfPositive(order, c4, c3));
        V.Store(parts[4] + at, V.IfPositive(order, c5, c2));
        V.Store(parts[5] + at, V.IfPositive(order, default, c1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Gather(T** parts, T* orders, nint at, nint stride) =>
        V.Load(parts[0] + at + 2 * stride) + V.Load(parts[1] + at + stride) + V.Load(parts[2] + at)
        + (V.Load(parts[3] + at - stride) + V.Load(parts[4] + at - 2 * stride) + V.Load(parts[5] + at - 3 * stride));
}
