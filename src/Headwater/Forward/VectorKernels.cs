using System.Numerics;
using System.Runtime.CompilerServices;
using Headwater.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Headwater.Forward;

/// <summary>The kernels for one register width, one kind of face and one form of law.</summary>
internal sealed unsafe class VectorKernels<V, T, TFace, TLaw> : Kernels<T>
    where V : unmanaged, ILanes<V, T>
    where T : unmanaged, INumberBase<T>
    where TFace : struct, IFace<V, T>
    where TLaw : struct, ILawForm<V, T>
{
    [MethodImpl(AggressiveOptimization)]
    public override void Faces(SchemeArrays<T> s, int axis, T* u, T* faces, nint from, nint to)
    {
        var (stride, smallness) = (s.Strides[axis], V.All(s.Smallness));
        var orders = s.Orders[axis];
        for (var i = from; i < to; i += V.Count)
        {
            var order = V.Load(orders + i);
            var upwind = Differences(u + i, stride, order, out var d1, out var d2, out var d3, out var d4);
            V.Store(faces + i, V.MulAdd(order, TFace.Correction(d1, d2, d3, d4, smallness), upwind));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Disperse(SchemeArrays<T> s, T* u, T* forcing, T* loss, nint from, nint to)
    {
        for (var i = from; i < to; i += V.Count)
        {
            V here = V.Load(u + i), sum = default;
            for (var k = 0; k < s.Links; k++)
            {
                var offset = s.LinkOffsets[k];
                var weights = s.LinkWeights[k] + i;
                sum = V.MulAdd(V.Load(weights), here - V.Load(u + i + offset), V.MulAdd(V.Load(weights - offset), here - V.Load(u + i - offset), sum));
            }

            V.Store(loss + i, V.MulAdd(V.Load(s.InverseVolume + i), sum, V.Load(forcing + i)));
        }
    }

    /// <summary>
    /// Transport is H times the difference of the flux ∫c du between a cell's faces. That conserves mass and moves
    /// shocks at the right speed, and a uniform state stays uniform where c varies in space.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public override void Advance(SchemeArrays<T> s, T* start, T* u, T** faces, T* loss, T share, T* next, nint from, nint to)
    {
        var (axes, part) = (s.Axes, V.All(share));
        var flux = s.Flux;
        for (var i = from; i < to; i += V.Count)
        {
            var here = V.Load(u + i);
            var lost = V.Load(loss + i) + TLaw.Value(s.Reaction, i, here);
            for (var a = 0; a < axes; a++)
            {
                var face = faces[a] + i;
                var net = TLaw.Value(flux, i, V.Load(face)) - TLaw.Value(flux, i, V.Load(face - s.Strides[a]));
                lost = V.MulAdd(V.Load(s.Courant[a] + i), net, lost);
            }

            var initial = V.Load(start + i);
            V.Store(next + i, Flush(V.MulAdd(part, here - initial - lost, initial)));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Remember(SchemeArrays<T> s, T* start, T* end, T** memory, T* forcing, nint from, nint to)
    {
        var states = s.States;
        var old = stackalloc V[states];
        for (var i = from; i < to; i += V.Count)
        {
            for (var k = 0; k < states; k++)
            {
                old[k] = V.Load(memory[k] + i);
            }

            V both = V.Load(start + i) + V.Load(end + i), loss = V.Load(s.Offset + i);
            for (var k = 0; k < states; k++)
            {
                var state = Flush(old[k] + Combine(s.Drift + k * states, 1, old, states, V.All(s.Input[k]) * both));
                V.Store(memory[k] + i, state);
                loss = V.MulAdd(V.Load(s.Outputs[k] + i), state, loss);
            }

            V.Store(forcing + i, loss);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void FacesBack(SchemeArrays<T> s, int axis, T* u, T* adjoint, T** parts, nint from, nint to)
    {
        var (stride, smallness) = (s.Strides[axis], V.All(s.Smallness));
        T* orders = s.Orders[axis], courant = s.Courant[axis];
        var flux = s.Flux;
        for (var i = from; i < to; i += V.Count)
        {
            var order = V.Load(orders + i);
            var upwind = Differences(u + i, stride, order, out var d1, out var d2, out var d3, out var d4);
            var face = V.MulAdd(order, TFace.Differentiate(ref d1, ref d2, ref d3, ref d4, smallness), upwind);
            var pull = V.Load(courant + i + stride) * V.Load(adjoint + i + stride) * TLaw.Slope(flux, i + stride, face)
                - V.Load(courant + i) * V.Load(adjoint + i) * TLaw.Slope(flux, i, face);

            // The five cells, from far upwind to downwind.
            var scale = pull * V.Abs(order);
            V c1 = V.Of(0) - scale * d1, c2 = scale * (d1 - d2), c3 = V.MulAdd(scale, d2 - d3, pull), c4 = scale * (d3 - d4), c5 = scale * d4;
            V.Store(parts[0] + i, V.IfPositive(order, c1, default));
            V.Store(parts[1] + i, V.IfPositive(order, c2, c5));
            V.Store(parts[2] + i, V.IfPositive(order, c3, c4));
            V.Store(parts[3] + i, V.IfPositive(order, c4, c3));
            V.Store(parts[4] + i, V.IfPositive(order, c5, c2));
            V.Store(parts[5] + i, V.IfPositive(order, default, c1));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void AdvanceBack(SchemeArrays<T> s, T* u, T* adjoint, T** parts, T share, T* result, nint from, nint to)
    {
        var (axes, part) = (s.Axes, V.All(share));
        for (var i = from; i < to; i += V.Count)
        {
            var here = V.Load(adjoint + i);
            var sum = here - here * TLaw.Slope(s.Reaction, i, V.Load(u + i));
            for (var a = 0; a < axes; a++)
            {
                var stride = s.Strides[a];
                var six = parts + 6 * a;
                sum += V.Load(six[0] + i + 2 * stride) + V.Load(six[1] + i + stride) + V.Load(six[2] + i)
                    + (V.Load(six[3] + i - stride) + V.Load(six[4] + i - 2 * stride) + V.Load(six[5] + i - 3 * stride));
            }

            for (var k = 0; k < s.Links; k++)
            {
                var offset = s.LinkOffsets[k];
                T* weights = s.LinkWeights[k] + i, volume = s.InverseVolume + i;
                var own = here * V.Load(volume);
                sum = V.MulAdd(V.Load(weights), V.Load(volume + offset) * V.Load(adjoint + i + offset) - own, sum);
                sum = V.MulAdd(V.Load(weights - offset), V.Load(volume - offset) * V.Load(adjoint + i - offset) - own, sum);
            }

            V.Store(result + i, Flush(part * sum));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void StepBack(SchemeArrays<T> s, T** stages, T** memory, T* carry, bool first, nint from, nint to)
    {
        var states = s.States;
        var old = stackalloc V[states];
        for (var i = from; i < to; i += V.Count)
        {
            V second = V.Load(stages[2] + i), third = V.Load(stages[3] + i);
            var sum = V.MulAdd(V.Of(0.75), second, V.MulAdd(V.Of(1.0 / 3), third, V.Load(stages[0] + i)));
            if (states > 0)
            {
                V forcing = V.MulAdd(V.Of(-0.25), second, V.Of(-2.0 / 3) * third) - V.Load(stages[1] + i), passed = default;
                for (var k = 0; k < states; k++)
                {
                    old[k] = V.Load(memory[k] + i);
                }

                for (var k = 0; k < states && !first; k++)
                {
                    var state = Flush(old[k] + Combine(s.Drift + k, states, old, states, V.Load(s.Outputs[k] + i) * forcing));
                    V.Store(memory[k] + i, state);
                    passed = V.MulAdd(V.All(s.Input[k]), state, passed);
                }

                sum += V.Load(carry + i) + passed;
                V.Store(carry + i, passed);
            }

            V.Store(stages[3] + i, sum);
        }
    }

    /// <summary>
    /// The cell upwind of a face, and the differences around it in the flow's order. They keep the axis's sign:
    /// a face's correction is odd in them, and the sign of <paramref name="order"/> turns it round.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static V Differences(T* u, nint stride, V order, out V d1, out V d2, out V d3, out V d4)
    {
        V behind = V.Load(u - stride), left = V.Load(u), right = V.Load(u + stride), ahead = V.Load(u + 2 * stride);
        d1 = V.IfPositive(order, behind - V.Load(u - 2 * stride), V.Load(u + 3 * stride) - ahead);
        d2 = V.IfPositive(order, left - behind, ahead - right);
        d3 = right - left;
        d4 = V.IfPositive(order, ahead - right, left - behind);
        return V.IfPositive(order, left, right);
    }

    [MethodImpl(AggressiveInlining)]
    private static V Combine(T* weights, int stride, V* values, int count, V sum)
    {
        for (var k = 0; k < count; k++)
        {
            sum = V.MulAdd(V.All(weights[k * stride]), values[k], sum);
        }

        return sum;
    }

    /// <summary>Rounds tiny values to zero. The tails ahead of a front would otherwise turn subnormal, which is slow.</summary>
    [MethodImpl(AggressiveInlining)]
    private static V Flush(V value)
    {
        var shift = V.Of(typeof(T) == typeof(float) ? 1e-9 : 1e-60);
        return value + shift - shift;
    }
}
