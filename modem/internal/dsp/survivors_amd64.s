//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A byte for each state: its two forerunners, and its newest bit.
DATA states<>+0(SB)/8, $0x0303020201010000
DATA states<>+8(SB)/8, $0x0707060605050404
DATA states<>+16(SB)/8, $0x0100010001000100
DATA states<>+24(SB)/4, $0x3f000000 // 0.5
GLOBL states<>(SB), RODATA|NOPTR, $28

// EXTEND continues the sequences that FROM points at with the symbol in Y0 and Y1, at the toll in Y3.
// It uses Y14 and Y15.
#define EXTEND(FROM, RE, IM, SIZE, GAINED) \
	VPERMPS      Survivors_re(DI), FROM, Y14;          \
	VPERMPS      Survivors_im(DI), FROM, Y15;          \
	VMOVAPS      Y0, RE;                               \
	VMOVAPS      Y1, IM;                               \
	VFMADD231PS  Expectation_Rotation(SI), Y14, RE;    \
	VFMADD231PS  Expectation_Rotation+32(SI), Y14, IM; \
	VFNMADD231PS Expectation_Rotation+32(SI), Y15, RE; \
	VFMADD231PS  Expectation_Rotation(SI), Y15, IM;    \
	VMULPS       RE, RE, SIZE;                         \
	VFMADD231PS  IM, IM, SIZE;                         \
	VSQRTPS      SIZE, SIZE;                           \
	VPERMPS      Survivors_size(DI), FROM, Y14;        \
	VFMADD132PS  Expectation_Keep(SI), Y3, Y14;        \
	VSUBPS       Y14, SIZE, GAINED

// func stepVector(s *Survivors, e *Expectation, v *Verdicts, re0, im0, re1, im1, gain, weight float32)
TEXT ·stepVector(SB), NOSPLIT, $0-48
	MOVQ s+0(FP), DI
	MOVQ e+8(FP), SI
	MOVQ v+16(FP), DX

	// Mix the symbol into Y0 and Y1.
	VBROADCASTSS re0+24(FP), Y4
	VBROADCASTSS im0+28(FP), Y5
	VBROADCASTSS re1+32(FP), Y6
	VBROADCASTSS im1+36(FP), Y7
	VMULPS       Expectation_Mix(SI), Y4, Y0
	VMULPS       Expectation_Mix(SI), Y5, Y1
	VFNMADD231PS Expectation_Mix+32(SI), Y5, Y0
	VFMADD231PS  Expectation_Mix+32(SI), Y4, Y1
	VFMADD231PS  Expectation_Mix+64(SI), Y6, Y0
	VFMADD231PS  Expectation_Mix+64(SI), Y7, Y1
	VFNMADD231PS Expectation_Mix+96(SI), Y7, Y0
	VFMADD231PS  Expectation_Mix+96(SI), Y6, Y1

	// Weigh it. Its energy goes in Y2 and the toll in Y3.
	VBROADCASTSS gain+40(FP), Y4
	VBROADCASTSS weight+44(FP), Y5
	VBROADCASTSS states<>+24(SB), Y6
	VMULPS       Y0, Y0, Y2
	VFMADD231PS  Y1, Y1, Y2
	VMULPS       Y5, Y2, Y2
	VMULPS       Expectation_Amp(SI), Y4, Y4
	VMULPS       Y4, Y5, Y5
	VMULPS       Y5, Y0, Y0
	VMULPS       Y5, Y1, Y1
	VMULPS       Y4, Y5, Y3
	VMULPS       Y6, Y3, Y3

	VPMOVZXBD states<>+0(SB), Y4
	VPMOVZXBD states<>+8(SB), Y5
	EXTEND(Y4, Y6, Y7, Y8, Y9)
	EXTEND(Y5, Y10, Y11, Y12, Y13)

	// The two metrics go in Y0 and Y1. The sign of the lead, in Y3, picks the winner.
	VPERMPS   Survivors_metric(DI), Y4, Y0
	VPERMPS   Survivors_metric(DI), Y5, Y1
	VADDPS    Y9, Y0, Y0
	VADDPS    Y13, Y1, Y1
	VSUBPS    Y1, Y0, Y3
	VBLENDVPS Y3, Y10, Y6, Y6
	VBLENDVPS Y3, Y11, Y7, Y7
	VBLENDVPS Y3, Y12, Y8, Y8
	VBLENDVPS Y3, Y13, Y9, Y9
	VBLENDVPS Y3, Y1, Y0, Y0
	VMOVUPS   Y6, Survivors_re(DI)
	VMOVUPS   Y7, Survivors_im(DI)
	VMOVUPS   Y8, Survivors_size(DI)

	VPERMD    Survivors_bits(DI), Y4, Y4
	VPERMD    Survivors_bits(DI), Y5, Y5
	VPXOR     Y4, Y5, Y6
	VMOVDQU   Y6, Verdicts_Rival(DX)
	VBLENDVPS Y3, Y5, Y4, Y4
	VPMOVZXBD states<>+16(SB), Y5
	VPSLLD    $1, Y4, Y4
	VPOR      Y5, Y4, Y4
	VMOVDQU   Y4, Survivors_bits(DI)
	VPSLLD    $1, Y3, Y3
	VPSRLD    $1, Y3, Y3
	VMOVUPS   Y3, Verdicts_Margin(DX)
	VADDPS    Y9, Y9, Y9
	VSUBPS    Y9, Y2, Y2
	VMOVUPS   Y2, Verdicts_Misfit(DX)

	// Spread the greatest metric over Y1, and find its state.
	VPERM2F128 $1, Y0, Y0, Y1
	VMAXPS     Y0, Y1, Y1
	VPERMILPS  $0x4e, Y1, Y2
	VMAXPS     Y2, Y1, Y1
	VPERMILPS  $0xb1, Y1, Y2
	VMAXPS     Y2, Y1, Y1
	VMOVSS     X1, Survivors_Gained(DI)
	VCMPPS     $0, Y0, Y1, Y2
	VSUBPS     Y1, Y0, Y0
	VMOVUPS    Y0, Survivors_metric(DI)
	VMOVMSKPS  Y2, AX
	ORL        $0x80, AX               // NaN equals nothing
	BSFL       AX, AX
	MOVL       Survivors_bits(DI)(AX*4), AX
	MOVL       AX, Survivors_Best(DI)
	VZEROUPPER
	RET
